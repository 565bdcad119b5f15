/* A struct that is laid over a buffer is used to reach what lies before it and after it. */
#include <stdint.h>

struct block { uint32_t back, size; };
struct list { uint32_t count, items[]; };

static uint32_t previous_size(struct block *block) {
  return ((struct block *)((uint8_t *)block - block->back))->size;
}

static void number(struct list *list, struct list *next) {
  for (uint32_t i = 0; i < list->count; i++) list->items[i] = i + 5;
  next->count++;
}

uint64_t run(uint32_t seed) {
  _Alignas(4) uint8_t pool[32] = {0};
  struct block *first = (struct block *)pool, *second = (struct block *)(pool + 16);
  first->size = seed;
  second->back = 16;

  uint32_t words[4] = {3};
  struct list *list = (struct list *)words;
  number(list, list + 1);
  return previous_size(second) + 256 * (words[1] + words[3]);
}
