/* A table keeps pointers in an unsigned long, and they can be followed once cast back. */
#include <stdint.h>
typedef unsigned long cell;
static int same(cell a, cell b) { return *(const uint32_t *)a == *(const uint32_t *)b; }
uint64_t run(uint32_t seed) {
  uint32_t x = seed, y = 3;
  cell keys[2] = {(cell)&x, (cell)&y};
  return (uint64_t)same(keys[0], keys[1]);
}
