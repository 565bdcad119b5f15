/* Structs with pointers are copied into bytes on the heap, and swapped there one byte at a time. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct vector { char *bytes; size_t count, each; };
struct item { uint32_t key; uint32_t *value; };

static void *at(struct vector *vector, size_t index) { return vector->bytes + index * vector->each; }

static void push(struct vector *vector, const void *item) {
  vector->bytes = realloc(vector->bytes, (vector->count + 1) * vector->each);
  memcpy(vector->bytes + vector->count++ * vector->each, item, vector->each);
}

static void swap(struct vector *vector, size_t i, size_t j) {
  char *one = at(vector, i), *other = at(vector, j);
  for (size_t k = 0; k < vector->each; k++) {
    char byte = one[k];
    one[k] = other[k];
    other[k] = byte;
  }
}

uint64_t run(uint32_t seed) {
  uint32_t values[3] = {seed, 5, 7};
  struct vector vector = {NULL, 0, sizeof(struct item)};
  for (uint32_t i = 0; i < 3; i++) push(&vector, &(struct item){i, &values[i]});
  swap(&vector, seed % 3, 1);
  uint64_t hash = 0;
  for (size_t i = 0; i < 3; i++) {
    struct item *item = at(&vector, i);
    hash = hash * 31 + item->key + *item->value;
  }
  free(vector.bytes);
  return hash;
}
