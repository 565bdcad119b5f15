/* A pointer that is rounded up through uintptr_t still leads into its block. */
#include <stdint.h>
#include <stdlib.h>
uint64_t run(uint32_t seed) {
  uint8_t *block = malloc(64 + 31);
  if (!block) abort();
  uint8_t *p = (uint8_t *)(((uintptr_t)block + 31) & ~(uintptr_t)31);
  for (int i = 0; i < 64; i++) p[i] = (uint8_t)(seed + i);
  uint64_t last = p[63];
  free(block);
  return last;
}
