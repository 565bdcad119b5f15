#include <stdlib.h>
#include <string.h>
typedef struct {
  int type;
  union {
    struct {
      char *value;
      size_t length;
    } text;
    struct {
      int n;
    } number;
  } data;
  int line;
} event;
int next(event *e, int k) {
  memset(e, 0, sizeof *e);
  e->line = 1;
  if (k) {
    e->type = 1;
    e->data.text.value = calloc(3, 1);
    memcpy(e->data.text.value, "hi", 2);
    e->data.text.length = 2;
  } else {
    e->type = 2;
    e->data.number.n = 42;
  }
  return 1;
}
void drop_event(event *e) {
  if (e->type == 1) free(e->data.text.value);
}
int number_of(const event *e) { return e->type == 2 ? e->data.number.n : -1; }
