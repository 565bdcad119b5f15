/* A checked multiplication accumulates into a 128-bit integer. */
#include <stdint.h>

static uint64_t plain(uint32_t seed) {
  unsigned __int128 product = 1;
  uint64_t steps = 0;
  while (!__builtin_mul_overflow(product, seed + 2u, &product)) steps++;
  return steps;
}

typedef unsigned __int128 u128;
typedef __int128 i128;
static const u128 edges[] = {
    0, 1, 2, 3, -(u128)1, -(u128)2, (u128)1 << 127, ((u128)1 << 127) - 1, ((u128)1 << 127) + 1, (u128)1 << 126,
    (u128)1 << 64, ((u128)1 << 64) - 1, ((u128)1 << 64) + 1, (u128)1 << 63, -((u128)1 << 63), -((u128)1 << 64),
    -(u128)1 / 3, 128, -(u128)128,
};
enum { COUNT = sizeof edges / sizeof *edges };
#define TRY(op, A, B, R)                                      \
  {                                                           \
    R result;                                                 \
    h = h * 3 + __builtin_##op##_overflow((A)a, (B)b, &result); \
    h = h * 1000003 + (uint64_t)result + (uint64_t)((u128)result >> 64); \
  }
#define ALL(A, B, R) TRY(add, A, B, R) TRY(sub, A, B, R) TRY(mul, A, B, R)
static uint64_t mixtures(u128 a) {
  uint64_t h = 0;
  for (int i = 0; i < COUNT; i++) {
    u128 b = edges[i];
    ALL(u128, u128, u128) ALL(i128, i128, i128) ALL(i128, u128, i128) ALL(u128, i128, u128)
    ALL(i128, i128, u128) ALL(u128, u128, i128) ALL(i128, int64_t, int64_t) ALL(u128, char, uint32_t)
    ALL(uint64_t, int64_t, u128) ALL(int, i128, char)
  }
  return h;
}

uint64_t run(uint32_t seed) { return plain(seed) * 31 + mixtures(edges[seed % COUNT]); }
