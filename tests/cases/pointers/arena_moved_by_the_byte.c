/* Blocks of an arena hold pointers, and a byte loop copies the whole arena. */
#include <stdint.h>
#include <stdlib.h>

struct arena { uint8_t *base; size_t used; };
struct item { uint32_t *value; };

static void *take(struct arena *arena, size_t size) {
  void *block = arena->base + arena->used;
  arena->used += size;
  return block;
}

uint64_t run(uint32_t seed) {
  struct arena arena = {malloc(64), 0};
  struct item *item = take(&arena, sizeof *item);
  item->value = &seed;
  uint8_t *copy = malloc(64);
  for (size_t i = 0; i < arena.used; i++) copy[i] = arena.base[i];
  uint32_t value = *((struct item *)copy)->value;
  free(arena.base);
  free(copy);
  return value;
}
