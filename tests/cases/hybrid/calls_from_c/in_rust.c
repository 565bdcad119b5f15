// C calls these, with overlapping and null arguments, and both sides use the same globals.
#include <stdlib.h>
#include <string.h>

#include "shared.h"

uint32_t table[8] = {1, 1, 2, 3, 5, 8};

void mix(uint32_t *out, const uint32_t *in, size_t n) {
  for (size_t i = 0; i < n; i++) out[i] = out[i] * 5 + (in ? in[i] : 1);
}

void put(writer *w, char byte) {
  calls++;
  if (w->cursor < w->data + w->capacity) *w->cursor++ = (uint8_t)(byte < 0 ? -byte : byte) | 1;
}

void fill(uint8_t *buffer, size_t *size) {
  if (!size) return;
  *size -= 2;
  memset(buffer, (int)(table[2] | 1), *size);
}

uint32_t undescribed(const uint8_t *text) {
  uint32_t hash = calls++;
  while (*text) hash = hash * 131 + *text++;
  return hash;
}

uint8_t *duplicate(const uint8_t *bytes, int n) {
  return memcpy(malloc((size_t)n), bytes, (size_t)n);
}

uint64_t run(uint32_t seed) {
  table[7] = calls;
  uint64_t hash = c_main(seed);
  return hash + calls + table[seed % 8] + undescribed((const uint8_t *)"text");
}
