// A pointer that is made of a number is a real address to C, and a number can come back through C.
#include <stdint.h>
#include <stdlib.h>

static uint32_t table[4] = {1, 2, 3, 4};
static const uintptr_t middle = (uintptr_t)table + 2 * sizeof *table;

static uint32_t sum(const uint32_t *two) {
  __asm__ volatile("nop");
  return two[0] + two[1];
}

static uintptr_t relay(uintptr_t word) {
  __asm__ volatile("nop");
  return word;
}

uint64_t run(uint32_t seed) {
  uint32_t local = seed, other = 3;
  uint8_t *block = calloc(64 + 31, 1);
  if (!block) abort();
  uint32_t *aligned = (uint32_t *)(((uintptr_t)block + 31) & ~(uintptr_t)31);
  aligned[1] = seed;
  uint64_t hash = sum(aligned) + sum((uint32_t *)middle);
  uint32_t *back = (uint32_t *)relay((uintptr_t)&local);
  ++*(seed & 1 ? back : &other);
  free(block);
  return hash * 31 + local + other + ++*(uint32_t *)middle;
}
