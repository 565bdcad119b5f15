#include <stdlib.h>

#include "shared.h"

uint32_t calls = 100;

static void tick(void) { calls += 3; }

uint64_t c_main(uint32_t seed) {
  uint32_t a[8], b[8] = {0};
  for (int i = 0; i < 8; i++) a[i] = seed + table[i];
  mix(b, a, 8);
  mix(a + 1, a, 7);
  mix(a, a, 8);
  mix(b, NULL, 8);
  table[seed % 8] += b[3];

  uint8_t bytes[16] = {0};
  size_t size = 9;
  fill(bytes, &size);
  fill(NULL, NULL);
  writer w = {bytes, bytes + size, 15, tick};
  for (int i = 0; i < 20; i++) put(&w, (char)(seed * 9 + (uint32_t)i));
  w.only_for_c();

  uint8_t *copy = duplicate(bytes, 16);
  copy = realloc(copy, 4000);
  uint64_t hash = undescribed(copy) + (uint64_t)(w.cursor - w.data);
  free(copy);
  for (int i = 0; i < 8; i++) hash = hash * 33 + a[i] + b[i];
  return hash;
}
