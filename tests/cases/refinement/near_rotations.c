// Rotations in each spelling, and pairs of shifts that only look like one.
#include <stdint.h>

#define ROTATE(x, n) (((x) << (n)) | ((x) >> (32 - (n))))

static uint32_t masked(uint32_t x, unsigned n) { return x << (n & 31) | x >> (-n & 31); }
static uint32_t masked_xor(uint32_t x, unsigned n) { return x << (n & 31) ^ x >> (-n & 31); }
static uint32_t masked_sum(uint32_t x, unsigned n) { return (x << (n & 31)) + (x >> (-n & 31)); }
static uint64_t right(uint64_t x, int n) { return x >> n | x << (64 - n); }
static uint8_t byte(uint8_t x) { return (uint8_t)(x << 3 | x >> 5); }
static uint8_t byte_by(uint8_t x, int n) { return (uint8_t)(x << n | x >> (8 - n)); }
static int untruncated(uint8_t x) { return x << 3 | x >> 5; }
static uint64_t wrong_width(uint64_t x) { return ROTATE(x, 7); }
static uint32_t sign_extends(int32_t x) { return (uint32_t)x << 9 | (uint32_t)(x >> 23); }

uint64_t run(uint32_t seed) {
  uint32_t x = (seed + 1) * 0x9e3779b9u;
  uint64_t hash = ROTATE(x, 13);
  hash = hash * 31 + masked(x, seed);
  hash = hash * 31 + masked_xor(x, seed);
  hash = hash * 31 + masked_sum(x, seed);
  hash = right(hash, (int)(seed % 63) + 1);
  hash = hash * 31 + byte((uint8_t)x);
  hash = hash * 31 + byte_by((uint8_t)x, (int)(seed % 9));
  hash = hash * 31 + (uint64_t)untruncated((uint8_t)x);
  hash = hash * 31 + wrong_width(hash);
  return hash * 31 + sign_extends((int32_t)x);
}
