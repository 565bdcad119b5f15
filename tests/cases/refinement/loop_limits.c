// Counting loops at the limits of their types, and counters that outlive their loops.
#include <limits.h>
#include <stddef.h>
#include <stdint.h>

static uint64_t mix(uint64_t hash, uint64_t value) { return (hash ^ value) * 0x100000001b3u; }

// The counter wraps several times before it lands on a value that ends the loop.
static uint64_t wraps_then_ends(uint8_t limit) {
  uint64_t hash = 1;
  for (uint8_t i = 0; i < limit; i += 7) hash = mix(hash, i);
  return hash;
}

// With `last` at 255 the condition never fails, and only the `break` ends the loop.
static uint64_t ended_by_break(uint8_t last) {
  uint64_t hash = 2;
  int turns = 0;
  for (uint8_t i = 250; i <= last; i++) {
    if (++turns > 20) break;
    hash = mix(hash, i);
  }
  return hash;
}

static uint64_t round_the_top(uint32_t from) {
  uint64_t hash = 3;
  for (uint32_t i = from; i != 3; i++) hash = mix(hash, i);
  for (size_t i = 4; i < 5; i--) hash = mix(hash, i);
  for (int8_t i = 120; i > 0; i++) hash = mix(hash, (uint64_t)i);
  return hash;
}

static uint64_t empty_when_negative(const uint8_t *bytes, int count) {
  uint64_t hash = 4;
  for (int i = 0; i < count; i++) hash = mix(hash, bytes[i]);
  for (int i = 0; i <= count; i++) hash = mix(hash, bytes[i]);
  for (int i = 1; i <= count; i++) hash = mix(hash, bytes[i - 1]);
  for (int i = count - 1; i >= 0; i -= 2) hash = mix(hash, bytes[i]);
  for (int i = count; i > 0; i -= 3) hash = mix(hash, bytes[i]);
  return hash;
}

static uint64_t wider_bound(const uint8_t *bytes, size_t limit) {
  uint64_t hash = 5;
  for (int i = 0; i < limit; i++) {
    if (i == 6) break;
    hash = mix(hash, bytes[i]);
  }
  return hash;
}

static uint64_t read_afterwards(const uint8_t *bytes, unsigned count) {
  int i;
  uint64_t hash = 6;
  for (i = 0; i < 8; i++) hash = mix(hash, bytes[i]);
  for (i = 0; i < 8; i++)
    if (bytes[i] & 1) break;
  hash = mix(hash, (uint64_t)i);
  for (; i < 8; i++) hash = mix(hash, bytes[i]);
  while (count--) hash = mix(hash, count);
  return mix(hash, count);
}

uint64_t run(uint32_t seed) {
  uint8_t bytes[16];
  for (int i = 0; i < 16; i++) bytes[i] = (uint8_t)(seed * 37 + (uint32_t)i * (seed | 2));
  uint64_t hash = wraps_then_ends((uint8_t)(255 - seed % 8));
  hash = mix(hash, ended_by_break((uint8_t)(255 - seed % 8)));
  hash = mix(hash, round_the_top(UINT32_MAX - seed % 4));
  hash = mix(hash, empty_when_negative(bytes, (int)(seed % 16) - 4));
  hash = mix(hash, wider_bound(bytes, seed & 1 ? SIZE_MAX : seed % 8));
  hash = mix(hash, wider_bound(bytes, (size_t)seed << 31));
  hash = mix(hash, read_afterwards(bytes, seed % 5));
  for (int i = INT_MAX - 3; i < INT_MAX; i++) hash = mix(hash, (uint64_t)i);
  for (int i = INT_MIN + 3; i > INT_MIN; i--) hash = mix(hash, (uint64_t)i);
  return hash;
}
