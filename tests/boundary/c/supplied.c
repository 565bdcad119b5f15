#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct { int32_t low, high; } range;
typedef struct { uint64_t *rounds; } schedule;
typedef struct node { struct node *next; uint32_t values[4]; } node;

int next_bytes(void *out, size_t n);
void add(uint32_t *out, const uint32_t *in, int n);
range describe(range of, const int32_t *extra, range *out);
void expand_key(schedule *key, uint64_t seed);
uint64_t use_key(const schedule *key);
void drop_key(schedule *key);
void scylla_reset(void *pointer);

static uint32_t slow_square(uint32_t x) {
  __asm__("this is never assembled");
  return x;
}

uint32_t with_bytes(uint8_t *buffer, int skip) {
  uint32_t words[2] = {0, 0};
  next_bytes(buffer + 1, 2);
  scylla_reset(buffer);
  next_bytes(skip ? NULL : words, skip ? 0 : 4);
  return slow_square(words[0] & 0xff) + words[1];
}

void with_overlap(uint32_t *values) { add(values + 1, values, 3); }

uint32_t with_counted(void) {
  node *first = NULL;
  for (int i = 0; i < 2; i++) {
    node *pushed = calloc(1, sizeof *pushed);
    pushed->next = first;
    first = pushed;
  }
  node *second = first->next;
  second->next = first;
  for (uint32_t i = 0; i < 4; i++) first->values[i] = second->values[i] = i + 1;
  add(first->next->values, first->values, 4);
  add(second->next->values + 2, first->values, 2);
  next_bytes(first->next->values, 4);
  uint32_t result = (second->values[0] & 0xff) * 10000 + second->values[3] * 100 + first->values[3];
  free(first);
  free(second);
  return result;
}

int32_t with_structs(int has_extra) {
  int32_t extra = 100;
  range in = {1, 2}, out = {0, 0};
  range first = describe(in, has_extra ? &extra : NULL, &out);
  return describe(first, NULL, NULL).low * 1000 + out.high;
}

uint64_t with_key(uint64_t seed) {
  schedule key;
  expand_key(&key, seed);
  key.rounds[1] += 1;
  uint64_t result = use_key(&key);
  drop_key(&key);
  return result;
}
