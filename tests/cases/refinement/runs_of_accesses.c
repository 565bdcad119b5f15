/* Neighbouring accesses that share one check, and near misses that must not: each of those would
   reach past the end of its buffer if it were checked early. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static uint32_t to_the_end(const uint8_t *in, size_t length) {
  uint32_t sum = 0;
  for (size_t at = 0; at + 4 <= length; at += 4) sum = sum * 3 + in[at] + in[at + 1] * 5u + in[at + 2] + in[at + 3];
  return sum;
}

static uint32_t to_the_start(uint8_t *in, int at) {
  for (; at >= 4; at -= 4) {
    in[at] = in[at - 1];
    in[at - 1] = in[at - 2];
    in[at - 2] = in[at - 3];
    in[at - 3] = in[at - 4];
  }
  return in[0] + in[1] * 7u;
}

static uint32_t with_a_cursor(uint8_t *to, const uint8_t *from, size_t length) {
  size_t at = 0;
  while (length - at > 2) {
    to[at] = from[at]; at++;
    to[at] = from[at] ^ 1; at++;
    to[at] = from[at] ^ 2; at++;
  }
  return (uint32_t)at + to[at - 1];
}

static uint32_t as_words(const uint8_t *in, size_t length) {
  uint32_t sum = 0, word;
  for (size_t at = length; at >= 4; at = at / 2) {
    memcpy(&word, in + at - 4, 4);
    sum += word >> 8 ^ word << 24;
  }
  return sum;
}

static uint32_t stops_between(const uint8_t *in, size_t at, size_t length) {
  uint32_t sum = 0;
  for (;; at += 3) {
    sum += in[at];
    if (at + 1 == length) return sum;
    sum += in[at + 1] + (at + 2 < length && in[at + 2]) + (at + 3 < length ? in[at + 3] : 1);
    if (at + 3 >= length) return sum;
  }
}

static uint32_t index_changes(const uint8_t *in, size_t at, int rounds) {
  uint32_t sum = 0;
  while (rounds--) {
    sum += in[at] + in[at - 1];
    at = in[at] % 4;
    sum += in[at + 7] + in[at + 8];
    at += 1;
  }
  return sum;
}

/* 255 + 1 is 0 here, not 256. */
static uint32_t narrow_index_wraps(const uint8_t *table, uint8_t at, int rounds) {
  uint32_t sum = 0;
  while (rounds--) {
    sum += table[at]; at++;
    sum += table[at] * 3u; at++;
    sum += table[at] * 5u; at++;
    sum += table[at] * 7u; at++;
  }
  return sum;
}

static uint32_t buffer_changes(size_t at) {
  uint8_t *bytes = calloc(at + 2, 1);
  uint32_t sum = 0;
  for (int round = 0; round < 2; round++) {
    bytes[at] = 3, bytes[at + 1] = 4;
    bytes = realloc(bytes, at + 4);
    bytes[at + 2] = 5, bytes[at + 3] = 6;
    sum += bytes[at + 1] + bytes[at + 3];
  }
  free(bytes);
  return sum;
}

uint64_t run(uint32_t seed) {
  uint8_t in[12], out[12], table[256];
  for (uint32_t i = 0; i < 256; i++) table[i] = in[i % 12] = (uint8_t)(seed * 37 + i * i);
  uint64_t digest = to_the_end(in, 12 - seed % 3);
  digest = digest * 31 + to_the_start(in, 11 - (int)(seed % 8));
  digest = digest * 31 + with_a_cursor(out, in, 12 - seed % 4);
  digest = digest * 31 + as_words(in, 12 - seed % 9);
  digest = digest * 31 + stops_between(in, seed % 12, 12);
  digest = digest * 31 + index_changes(in, 11 - seed % 2, 3);
  digest = digest * 31 + narrow_index_wraps(table, (uint8_t)(250 + seed), 3);
  return digest * 31 + buffer_changes(seed);
}
