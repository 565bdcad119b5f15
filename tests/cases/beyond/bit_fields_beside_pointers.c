/* A bit-field can share a union with a pointer, in globals, locals and initialisers. */
#include <stdint.h>

union cell {
  signed small : 9;
  unsigned long long wide : 41;
  uint32_t *target;
  uint32_t whole;
};

static union cell shared = {-200};
static const union cell fixed[] = {{.wide = 0x123456789ab}, {.whole = 0x1ff}};

static void advance(union cell *it, uint32_t by) { it->wide += by; }

uint64_t run(uint32_t seed) {
  uint32_t number = seed * 7;
  union cell own = {.small = (int)seed - 30}, other = fixed[0];
  uint64_t hash = (uint64_t)own.small * 31 + (uint64_t)shared.small++ + (uint64_t)fixed[seed % 2].small;
  advance(&other, seed << 20);
  hash = hash * 31 + other.wide + other.whole;
  own.target = &number;
  other = own;
  own.whole = 0;
  own.small = -1;
  return hash * 31 + *other.target + own.whole;
}
