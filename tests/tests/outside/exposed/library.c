#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct { const uint8_t *key; size_t key_length, position; } stream;

void blend(uint32_t *out, const uint32_t *left, const uint32_t *right, size_t n) {
  for (size_t i = 0; i < n; i++) out[i] = left[i] * 3 + (right ? right[i] : 1);
}

int measure(const uint8_t *begin, const uint8_t *end, size_t n, int *last) {
  if (!begin) return -1;
  if (last) *last = begin[n - 1];
  return (int)(end - begin);
}

void stream_start(stream *s, const uint8_t *key, size_t key_length) {
  *s = (stream){key, key_length, 0};
}

void stream_apply(stream *s, void *data, int size) {
  for (int i = 0; i < size; i++) ((uint8_t *)data)[i] ^= s->key[s->position++ % s->key_length];
}

uint16_t *squares(int count) {
  uint16_t *items = malloc(sizeof *items * (size_t)count);
  for (int i = 0; i < count; i++) items[i] = (uint16_t)(i * i);
  return items;
}

__attribute__((annotate("scylla_expose"))) double halve(char c, float by) { return c / (double)by; }
