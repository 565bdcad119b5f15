// Rust calls C with every kind of argument. Nothing is said about any pointer.
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct { uint8_t tag; uint64_t value; uint16_t extra[3]; } item;

static void c_add(uint32_t *out, const uint32_t *a, const uint32_t *b, size_t n) {
  for (size_t i = 0; i < n; i++) out[i] = a[i] * 3 + (b ? b[i] : 7);
}
static uint32_t c_before(const uint32_t *p) { return p[-1] ^ p[-2]; }
static size_t c_distance(const uint32_t *from, const uint32_t *to) { return (size_t)(to - from); }
static void c_reverse(void *memory, size_t size) {
  uint8_t *bytes = memory;
  for (size_t i = 0; i < size / 2; i++) {
    uint8_t kept = bytes[i];
    bytes[i] = bytes[size - 1 - i];
    bytes[size - 1 - i] = kept;
  }
}
static void c_count(int *counter, bool *is_odd) { *is_odd = ++*counter & 1; }
static item c_by_value(item in, signed char by, char plain, double scale) {
  in.value = (uint64_t)((double)(in.value & 0xffff) * scale) + (uint64_t)(by + plain);
  in.extra[2]++;
  return in;
}
static void c_items(item *items, int n) {
  for (int i = 1; i < n; i++) items[i].value += items[i - 1].value + items[i].extra[1];
}
static int64_t c_sum(int n, ...) {
  va_list list;
  va_start(list, n);
  int64_t sum = *va_arg(list, const uint32_t *);
  while (n--) sum += va_arg(list, int);
  va_end(list);
  return sum;
}
__attribute__((annotate("scylla_opaque"), annotate("scylla_mutability(mut, _, _)")))
void annotated(uint32_t *to, uint32_t *from, int n) {
  while (n--) to[n] ^= from[n];
}

static const uint32_t CONSTANTS[4] = {2, 3, 5, 7};

uint64_t run(uint32_t seed) {
  uint32_t x[12], grid[3][4];
  for (uint32_t i = 0; i < 12; i++) grid[i / 4][i % 4] = x[i] = seed * 2654435761u + i;
  uint32_t *heap = seed & 2 ? calloc(4, sizeof *heap) : NULL;
  c_add(x, x, x, 12);
  c_add(x + 1, x, NULL, 11);
  c_add(x, CONSTANTS, seed & 1 ? x + 2 : NULL, 4);
  c_add(grid[1], grid[0], heap, 4);
  c_add(seed & 4 ? x : grid[2], grid[1], x + 8, 4);
  if (heap) c_add(heap + 1, heap, heap, 3);
  free(heap);
  uint32_t words[6] = {seed, 1, 2, 3, 4, seed * 77};
  c_reverse((uint8_t *)words + 1, 21);
  c_add(words + 1, words, words + 2, 4);
  annotated(words, (uint32_t *)CONSTANTS, 4);

  int counter = (int)seed;
  bool is_odd;
  c_count(&counter, &is_odd);
  item items[3] = {{1, seed, {1, 2, 3}}, {2, 5, {4, 5, 6}}};
  items[2] = c_by_value(items[0], -5, (char)(seed * 4), 1.5);
  c_items(items, 3);

  uint64_t hash = c_before(words + 2 + seed % 5) + c_distance(words + 1, words + 1 + seed % 6);
  hash = hash * 31 + items[2].value + items[2].extra[2] + (uint64_t)counter + is_odd;
  hash = hash * 31 + (uint64_t)(c_sum(2, words, -3, counter) + c_sum(0, CONSTANTS + 1));
  for (int i = 0; i < 12; i++) hash = hash * 31 + x[i] + grid[i / 4][i % 4] + words[i % 6];
  return hash;
}
