// Bodies repeated by macros, some of which are loops and some of which only come close.
#include <stdint.h>

#define ONCE(i, step, body) { body i += step; }
#define TWICE(i, step, body) ONCE(i, step, body) ONCE(i, step, body)
#define FOUR(i, step, body) TWICE(i, step, body) TWICE(i, step, body)
#define FOR4(i, start, step, body) do { uint32_t i = start; FOUR(i, step, body) } while (0)

struct pair {
  uint32_t low, high;
};

static void fill(uint32_t *cell, uint32_t value) { *cell += value; }

uint64_t run(uint32_t seed) {
  uint32_t cells[16] = {seed};
  uint64_t hash = 0;
  FOR4(row, 0, 4, FOR4(column, 0, 1, uint32_t at = row + column; cells[at] += at * seed;););
  FOR4(i, 1, 2, uint32_t scratch[2] = {0}; fill(&scratch[i >> 2], cells[i]);
       hash = hash * 31 + scratch[0] + scratch[1];);
  FOR4(i, 0, 1, if (cells[i] & 2) break; hash = hash * 31 + i;);
  FOR4(i, 0, 1, static uint32_t calls; hash = hash * 31 + (calls += i + 1););

  uint32_t kept = 0;
  FOUR(kept, 3, hash = hash * 31 + cells[kept];)
  hash += kept;

  uint8_t narrow = 252;
  FOUR(narrow, 2, hash = hash * 31 + narrow;)

  // Each copy has a local of its own, which carries a value into the next round.
  uint32_t first, second;
  for (int round = 0; round < 3; round++) {
    int i = 0;
    if (round > 0) hash = hash * 31 + first;
    first = cells[i + round];
    i += 1;
    if (round > 0) hash = hash * 31 + second;
    second = cells[i + round];
    i += 1;
  }
  return hash;
}
