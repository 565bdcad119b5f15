// Macros that are used again and again, with arguments, labels and variables that a Rust macro
// would see differently, and a switch that falls through many cases.
#include <stdint.h>

typedef struct {
  uint32_t bits, hash;
  int count, phase; /* Both start at 0. */
} reader;

/* Takes `n` bits, or gives up. */
#define TAKE(label, into, n)                                                                       \
  case label:                                                                                      \
    r->phase = label;                                                                              \
    while (r->count < n) {                                                                         \
      uint32_t fresh = r->hash * 2654435761u >> 24;                                                \
      if (budget-- == 0) goto suspend;                                                             \
      r->bits = r->bits << 8 | fresh;                                                              \
      r->hash += fresh + 1;                                                                        \
      r->count += 8;                                                                               \
    }                                                                                              \
    r->count -= n;                                                                                 \
    into = r->bits >> r->count & ((1u << n) - 1)

enum { FIRST, SECOND, THIRD, FOURTH, FIFTH, SIXTH, SEVENTH, EIGHTH, NINTH, TENTH, ELEVENTH, DONE };

static int resume(reader *r, /* Where it left off. */
                  int budget) {
  uint8_t small = 0;
  int large = 0;
  switch (r->phase) {
    TAKE(FIRST, small, 3);
    r->hash ^= small;
    TAKE(SECOND, large, 11);
    if (large & 1) goto shortcut; /* Passes over three cases. */
    TAKE(THIRD, small, 8);
    r->hash += small;
    TAKE(FOURTH, large, 16);
    r->hash -= (uint32_t)large;
    TAKE(FIFTH, small, 5);
    r->hash *= small | 1u;
  shortcut:
    TAKE(SIXTH, large, 9);
    if (large % 7 == 0) break;
    TAKE(SEVENTH, small, 7);
    r->hash ^= small;
    TAKE(EIGHTH, large, 13);
    r->hash += (uint32_t)large;
    TAKE(NINTH, small, 6);
    r->hash += small;
    TAKE(TENTH, large, 12);
    r->hash ^= (uint32_t)large;
    TAKE(ELEVENTH, small, 4);
    r->hash += small;
  }
  r->phase = DONE;
suspend:
  r->hash += (uint32_t)r->count;
  return r->phase == DONE;
}

#define STIR(x, by)                                                                                \
  {                                                                                                \
    uint32_t t = x * 33u + (by);                                                                   \
    x = (t ^ t >> 7) * 5u + table[t % 4];                                                          \
    table[x % 4] += t ^ (x >> 3);                                                                  \
  }

#define SPIN(x, away)                                                                              \
  for (int k = 0; k < 3; k++) {                                                                    \
    x = x * 69069u + table[(x >> 9) % 4] + (uint32_t)k;                                            \
    table[k] ^= (x >> 11) + (x << 3);                                                              \
    if (x % 5 == 0) goto away;                                                                     \
  }

static uint32_t stir(uint32_t a) {
  uint32_t table[4] = {1, 2, 3, a};
  uint32_t b; /* Follows `a`. */
  STIR(a, 1)
  b = a;
  for (uint32_t i = 0; i < 3; i++) {
    uint32_t a = b + i; /* Hides the parameter. */
    STIR(a, i)
    STIR(b, a)
    STIR(b, 9)
  }
  STIR(a, b)
  for (int i = 0; i < 2; i++) {
    SPIN(a, next)
    SPIN(b, next)
    SPIN(a, next)
    a += b;
  next:
    b ^= a;
  }
  for (int i = 0; i < 2; i++) {
    SPIN(b, again)
    b += 3;
  again:
    a ^= b;
  }
  return a + b + table[0] + table[3];
}

uint64_t run(uint32_t seed) {
  reader r = {0, seed, 0, FIRST};
  uint64_t calls = 0;
  while (!resume(&r, 1 + (int)(seed % 3) /* at least a byte */)) calls++;
  return calls << 32 | stir(r.hash);
}
