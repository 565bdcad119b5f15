#include <stdint.h>
#include <stdlib.h>
struct state {
  uint32_t a;
  uint64_t b;
};
#ifdef THROUGH_SLOT
int o_new(void **o) {
  struct state *s = calloc(1, sizeof *s);
  if (!s) return -1;
  *o = s;
  return 0;
}
#else
void *o_new(void) {
  struct state *s = malloc(sizeof *s);
  if (!s) return NULL;
  s->a = s->b = 0;
  return s;
}
#endif
uint64_t o_add(void *c, uint32_t v) {
  struct state *s = c;
  return s->b += v;
}
void o_free(void *c) { free(c); }
