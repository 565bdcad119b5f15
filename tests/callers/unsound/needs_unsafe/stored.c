#include <stddef.h>
#include <stdint.h>

struct reader { const uint8_t *next; size_t left; };
static int c_read(struct reader *from) { return from->next[from->left - 1]; }
int in_a_struct(const uint8_t *p, size_t n) {
  struct reader from = {p, n};
  return c_read(&from);
}

static void start(struct reader *from, const uint8_t *p) { from->next = p; }
static int c_some(const uint8_t *p, int all) { return all ? p[1] : p[0]; }
int out_of_a_struct(const uint8_t *p, int all) {
  struct reader from;
  start(&from, p);
  return c_some(from.next, all);
}
