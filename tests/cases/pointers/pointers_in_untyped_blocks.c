/* A pointer is stored in a block that has no type, which a byte loop then copies. */
#include <stdint.h>
#include <stdlib.h>

struct item { uint32_t *value; };

static void copy(void *to, const void *from, size_t size) {
  uint8_t *out = to;
  for (const uint8_t *in = from; size--;) *out++ = *in++;
}

uint64_t run(uint32_t seed) {
  void *first = malloc(sizeof(struct item)), *second = malloc(sizeof(struct item));
  ((struct item *)first)->value = &seed;
  copy(second, first, sizeof(struct item));
  uint32_t value = *((struct item *)second)->value;
  free(first);
  free(second);
  return value;
}
