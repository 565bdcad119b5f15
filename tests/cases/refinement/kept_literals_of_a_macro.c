// Each expansion of a macro has a compound literal of its own, also where a callee keeps its address
// behind a `void *`.
#include <stdint.h>

struct list {
  uint32_t *items[2];
  int count;
};

static void append(void *to, uint32_t *item) {
  struct list *list = to;
  list->items[list->count++] = item;
}

#define TWICE(body) \
  body;             \
  i += 1;           \
  body;             \
  i += 1

static uint32_t fill(void *to, uint32_t i) {
  TWICE(append(to, (uint32_t[]){i + 1}));
  struct list *list = to;
  return *list->items[0] * 100 + *list->items[1];
}

uint64_t run(uint32_t seed) {
  struct list list = {0};
  return fill(&list, seed);
}
