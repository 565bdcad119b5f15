/* `size_t` arithmetic wraps on purpose, so chunks that seem to lie apart overlap. */
#include <stddef.h>
#include <stdint.h>

static void copy(uint8_t *to, const uint8_t *from, size_t n) {
  for (size_t i = 0; i < n && i < 8; i++) to[i] = (uint8_t)(from[i] + 1);
}
static void add_twice(uint8_t *to, const uint8_t *from) {
  *to += *from;
  *to += *from;
}

static void shifted(uint8_t *bytes, size_t n, size_t delta) { copy(bytes, bytes + (n + delta), n); }
static void scaled(uint8_t *bytes, size_t n) { copy(bytes, bytes + n * 4, n); }
static void after(uint8_t *bytes, size_t last) { add_twice(bytes, bytes + (last + 1)); }
static void rounded(uint8_t *bytes, size_t i, size_t delta) {
  size_t even = delta & ~(size_t)1, half = delta >> 1;
  add_twice(bytes + i, bytes + (i + even + 1));
  add_twice(bytes + i, bytes + (i + 2 * half + 2));
}
static void counted(uint8_t *bytes, size_t n, size_t delta) {
  size_t first = n + delta;
  for (size_t i = first; i < first + 2; i++) copy(bytes, bytes + i, n);
}

uint64_t run(uint32_t seed) {
  uint8_t bytes[32];
  for (uint32_t i = 0; i < 32; i++) bytes[i] = (uint8_t)(i * seed);
  shifted(bytes, 8, -(size_t)(seed % 4));
  counted(bytes, 8, -(size_t)(seed % 5));
  rounded(bytes, 8, -(size_t)(seed % 4));
  scaled(bytes, SIZE_MAX / 4 + 1 + seed % 2);
  after(bytes, (size_t)(seed % 3) - 1);
  uint64_t hash = 0;
  for (int i = 0; i < 32; i++) hash = hash * 31 + bytes[i];
  return hash;
}
