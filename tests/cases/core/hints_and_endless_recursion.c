/* The arguments of a hint still run, and a recursion without an end is harmless if it is never entered. */
#include <stdint.h>

static uint32_t forever(uint32_t x) { return forever(x + 1); }

uint64_t run(uint32_t seed) {
  _Alignas(16) uint32_t words[4] = {seed, 1, 2, 3};
  uint32_t calls = 0;
  uint32_t *first = __builtin_assume_aligned(words, 16, (calls++, 0));
  return seed > 1000 ? forever(seed) : first[0] + 100 * calls;
}
