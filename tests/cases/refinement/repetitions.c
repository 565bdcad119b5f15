/* Statements that repeat, conditions that only select, and near misses of both. */
#include <stdint.h>
#include <stdlib.h>

#define ADD(n) sum = sum * 3 + in[at + n];
#define PEEK(n) { uint32_t byte = in[n]; sum += byte << (n & 3); }
#define STEP a = in[i++]; b = in[j++]; if (a != b) return a > b;

static uint32_t numbered(const uint8_t *in, int at) {
  uint32_t sum = 0;
  ADD(0) ADD(1) ADD(2) ADD(3) ADD(4) ADD(5) ADD(6) ADD(7) ADD(8) ADD(9)
  return sum;
}

static uint32_t with_a_gap(const uint8_t *in) {
  uint32_t sum = 0;
  PEEK(3) PEEK(4) PEEK(5) PEEK(6) PEEK(7) PEEK(8) PEEK(9) PEEK(10) PEEK(11) PEEK(13) PEEK(12) PEEK(0)
  return sum;
}

static int unchanged(const uint8_t *in, uint32_t i, uint32_t j) {
  uint8_t a, b;
  STEP STEP STEP STEP STEP STEP STEP STEP STEP
  return a + 2;
}

/* A jump out of the repeated statements means the loop around them. */
#define SKIP(n) if (in[n] % 7 == round) continue; sum += in[n]; if (sum > 2500) break;
static uint32_t jumps(const uint8_t *in) {
  uint32_t sum = 0;
  for (int round = 0; round < 7; round++) {
    SKIP(1) SKIP(2) SKIP(3) SKIP(4) SKIP(5) SKIP(6) SKIP(7) SKIP(8) SKIP(9)
    sum ^= 1;
  }
  return sum;
}

static uint32_t selections(int a, int b, double x, double y) {
  int least = a, other = a, picked;
  if (b < least) least = b;
  if (b < other) other = b + 1;
  if (a & 1) picked = 4; else picked = b;
  double greater = x > y ? x : y; /* `max` would pass over a NaN. */
  switch (a) { case 3: case 5: picked += 9; }
  return (uint32_t)(least * 3 + other * 5 + picked + (a >= b ? a : b)) + (greater > 1.5);
}

static int exits(const uint8_t *in, int *calls) {
  if (in == NULL) return -1;
  if (in[0] > 200) return -1;
  if (++*calls > 1) return -1;
  return in[1];
}

typedef struct { uint32_t *words; int count; } bag;

/* `words` is null whenever `count` is 0. */
static uint32_t perhaps_null(bag *b) {
  uint32_t sum = 0;
  for (int i = 0; i < b->count; i++) {
    b->words[i] += (uint32_t)i;
    sum += ((uint8_t *)b->words)[4 * i] + ((uint8_t *)b->words)[4 * i + 3];
    sum += b->words[i] + b->words[0];
  }
  return sum + (b->words == NULL);
}

/* The names of macros that the Rust imports. */
static uint32_t unrolled(uint32_t x) { return x * 3; }
static uint32_t vec(uint32_t x) { return x + 5; }

uint64_t run(uint32_t seed) {
  uint8_t in[24];
  for (uint32_t i = 0; i < 24; i++) in[i] = (uint8_t)(i < seed % 24 ? seed * 41 + i * i : seed);
  uint64_t digest = numbered(in, (int)(seed % 15)) * 31ull + with_a_gap(in);
  digest = digest * 31 + (uint32_t)unchanged(in, 6, 12 + seed % 4) + jumps(in);
  digest = digest * 31 + selections((int)(seed % 7), (int)(seed % 5), 1.0, seed % 2 ? __builtin_nan("") : 2.0);
  int calls = (int)(seed % 2);
  digest = digest * 31 + (uint32_t)exits(seed % 3 ? in : NULL, &calls);
  bag b = {NULL, (int)(seed % 3)};
  if (b.count) b.words = calloc((size_t)b.count, 4);
  digest = digest * 31 + perhaps_null(&b) + (uint32_t)calls;
  free(b.words);
  return digest + unrolled(vec(seed));
}
