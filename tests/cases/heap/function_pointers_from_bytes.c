/* A function's address becomes an integer by a cast, and a pointer again by memcpy or a union. Each
   call can reach it, though another function gets there more plainly. */
#include <stdint.h>
#include <string.h>

typedef uint32_t (*step)(uint32_t);
union word {
  uintptr_t bits;
  step call;
};

static uint32_t twice(uint32_t x) { return x * 2; }
static uint32_t flip(uint32_t x) { return ~x; }
static uint32_t shift(uint32_t x) { return x >> 3; }

static uintptr_t hide(step it, uintptr_t key) { return (uintptr_t)it + key; }

uint64_t run(uint32_t seed) {
  step copied = twice;
  union word word = {.call = twice};
  uintptr_t bits = hide(flip, seed) - seed;
  if (seed & 1) memcpy(&copied, &bits, sizeof copied);
  if (seed & 2) word.bits = (uintptr_t)shift + seed - seed;
  return (uint64_t)copied(seed) << 32 | word.call(seed + 99);
}
