/* Files that give one tag different definitions each see their own, even through a struct that they share. */
#include "shared.h"
uint64_t run(uint32_t seed) {
  struct box box;
  uint64_t h = narrow(&box, seed);
  return h * 1000003 + wide(&box, seed);
}
