// What Rust has a word for, beside code that only looks like it.
#include <stddef.h>
#include <stdint.h>

typedef struct { uint32_t first, second, third; } triple;
static uint32_t total;

static int is_odd(uint32_t x) { if (x & 1) return 1; return 0; }
static int counts_as_number(uint32_t x) { return x > 9; }
static int three_answers(uint32_t x) { if (x == 3) return 2; return x & 1 ? 1 : 0; }

static void copy_to(uint8_t *to, size_t at, const uint8_t *from, size_t n) {
  for (size_t i = 0; i < n; i++) to[at + i] = from[i];
}

// Each byte is read after the store before it.
static void smear(uint8_t *bytes, size_t n) {
  for (size_t i = 0; i < n; i++) bytes[i + 1] = bytes[i];
}

static void fill_from_self(uint8_t *bytes, size_t n) {
  for (size_t i = 0; i < n; i++) bytes[i] = (uint8_t)(bytes[0] + 1);
}

static void swaps(uint32_t *words, uint32_t i, uint32_t j) {
  { int32_t wide = (int32_t)words[i]; words[i] = words[j]; words[j] = (uint32_t)wide; }
  { uint8_t narrow = (uint8_t)words[0]; words[0] = words[1]; words[1] = narrow; }
  { uint32_t saved = i; i = words[i % 4]; words[i % 4] = saved; }
  { uint32_t saved = j; j = words[2]; words[2] = saved; }
  total += i * 3 + j;
}

static int clamps(int x, int y) {
  if (x < 10) x = 10;
  if (x > 20) x = 20;
  if (y < 20) y = 20;
  if (y > 10) y = 10;
  return x * 100 + y;
}

static uint32_t fields(uint32_t seed) {
  triple t;
  t.second = seed;
  t.first = t.second + 1;
  t.third = 7;
  t.second = t.third * t.first;
  return t.first ^ t.second ^ t.third;
}

static uint32_t differences(uint32_t a, uint32_t b, int c, int d) {
  uint32_t stopped = a > b ? a - b : 0, reversed = a > b ? b - a : 0;
  int below_zero = c > d ? c - d : 0;
  return stopped * 3 + reversed * 5 + (uint32_t)below_zero;
}

static uint32_t classes(uint32_t x, uint32_t n, int s) {
  uint32_t class = 0 == x % n;
  if (s > 4 || s < -4) class += 2;
  switch (x % 16) {
  case 1: case 2: case 3: class += 4; break;
  case 5: case 6: case 8: class += 8; break;
  case 9: case 10: class += 16; break;
  }
  return class;
}

static uint32_t leaves_early(uint32_t x) {
  uint32_t result = 1;
  if (x % 3 == 1) goto done;

  if (three_answers(x) == 2) goto done;

  result = x;
done:
  total += result;
  return result;
}

uint64_t run(uint32_t seed) {
  uint8_t bytes[12], source[4] = {(uint8_t)seed, 2, 3, 4};
  uint32_t words[4] = {seed * 0x9e3779b9u, ~seed, seed << 20, 0x80000001u};
  for (int i = 0; i < 12; i++) bytes[i] = 7;
  copy_to(bytes, seed % 5 ? seed % 8 : 1000, source, seed % 5);
  smear(bytes + 6, seed % 4);
  fill_from_self(bytes + 2, seed % 3);
  swaps(words, seed % 4, seed / 4 % 4);

  uint64_t hash = (uint64_t)clamps((int)seed, (int)seed) + fields(seed) + total;
  hash = hash * 31 + differences(seed, 30, -(int)(seed % 64), -20);
  hash = hash * 31 + classes(seed, seed % 5 + 1, (int)(seed % 13) - 6) + leaves_early(seed);
  if (is_odd(seed) && !three_answers(seed)) hash++;
  if (three_answers(seed) == 1) hash += 2;
  if (counts_as_number(seed)) hash += 4u * (uint32_t)counts_as_number(seed / 2);
  if (words[1] + 1 <= 5u) hash += 8;
  if (seed > 40 || seed < 8) hash += 16;
  for (int i = 0; i < 12; i++) hash = hash * 31 + bytes[i];
  for (int i = 0; i < 4; i++) hash = hash * 31 + words[i];
  return hash;
}
