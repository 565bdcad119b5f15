/* A function pointer can be called after a trip through an integer, with a flag in its lowest bit or
   scrambled, and equals no marker. */
#include <stdint.h>

typedef uint32_t (*step)(uint32_t);
#define DEFAULT ((step)1)
#define IGNORE ((step)2)
#define FAILED ((step)-1)

__attribute__((aligned(4))) static uint32_t twice(uint32_t x) { return x * 2; }
__attribute__((aligned(4))) static uint32_t flip(uint32_t x) { return ~x; }
__attribute__((aligned(4))) static uint32_t shift(uint32_t x) { return x >> 3; }

static const step steps[] = {twice, DEFAULT, flip, IGNORE, shift, FAILED, 0};
static const uintptr_t words[] = {(uintptr_t)flip, (uintptr_t)shift};

static uint32_t apply(step it, uint32_t x) {
  if (it == DEFAULT) return x + 1;
  if (it == IGNORE || !it) return x;
  return it == FAILED ? (uint32_t)(intptr_t)it : it(x);
}

static uint32_t apply_flagged(uintptr_t word, uint32_t x) {
  step it = (step)(word & ~(uintptr_t)1);
  return word & 1 ? it(it(x)) : it(x);
}

uint64_t run(uint32_t seed) {
  uint64_t hash = apply(steps[seed % 7], seed);
  hash = hash * 31 + apply_flagged((uintptr_t)steps[seed % 3 * 2] | (seed >> 2 & 1), seed);
  hash = hash * 31 + apply_flagged(words[seed % 2], seed);
  unsigned long long scrambled = (uintptr_t)twice ^ seed * 0x9e3779b9u;
  hash = hash * 31 + apply((step)(uintptr_t)(scrambled ^ seed * 0x9e3779b9u), seed);
  hash = hash * 31 + apply((step)(intptr_t)(signed char)(seed % 3 - 1), seed);
  return hash * 31 + ((uintptr_t)steps[seed % 5] > 4096);
}
