/* Loops that look for the first difference, which is at every position, or is the last byte that
   they may read. */
#include <stddef.h>
#include <stdint.h>

#define SIZE 40

static int in_twelve(const uint8_t *bytes, uint32_t i, uint32_t j) {
  uint8_t one = 0, other = 0, rounds = 250;
  for (int round = 0; round < 12; round++) {
    one = bytes[i], other = bytes[j];
    if (one != other) break;
    i++, j++, rounds++;
  }
  return one + other * 3 + (int)(i * 5 + j * 7) + rounds;
}

static size_t in_any(const uint8_t *a, const uint8_t *b, int at, size_t n) {
  for (size_t i = 0; i < n; i++) {
    if (a[i] != b[at]) return i;
    at++;
  }
  return n + (size_t)at;
}

/* Its cursor wraps. */
static int in_ring(const uint8_t *a, const uint8_t *ring, uint8_t at) {
  for (int i = 0; i < 20; i++, at++)
    if (a[i] != ring[at]) return i;
  return -1;
}

uint64_t run(uint32_t seed) {
  uint8_t a[SIZE] = {0}, b[SIZE] = {0}, ring[300] = {0};
  uint64_t digest = 0;
  b[seed % SIZE] = (uint8_t)(1 << seed % 8);
  ring[seed % 16] = 1;
  for (int at = 0; at < SIZE; at++) {
    /* A difference stops the loop before the end of the array does. */
    int stops = at <= (int)(seed % SIZE);
    if (at > 0 && (at + 12 <= SIZE || stops)) digest = digest * 31 + (uint64_t)in_twelve(b, 0, (uint32_t)at);
    for (int n = 0; n <= (stops ? SIZE + 9 : SIZE - at); n++) digest = digest * 31 + in_any(a, b, at, (size_t)n);
    digest = digest * 31 + (uint64_t)in_ring(a, ring, (uint8_t)(230 + at));
  }
  return digest;
}
