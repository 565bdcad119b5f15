/* Blocks of no bytes are either null or apart from each other. */
#include <stdint.h>
#include <stdlib.h>

struct pair { uint32_t *first, *second; };

static int is_same(const char *a, const char *b) { return a && a == b; }
static int shares(const struct pair *pair) { return pair->first && pair->first == pair->second; }
static uintptr_t key_of(const uint16_t *items) { return (uintptr_t)items; }

uint64_t run(uint32_t seed) {
  size_t count = seed % 2;
  char *a = malloc(count), *b = malloc(count);
  uint64_t bits = is_same(a, b);
  bits = bits * 2 + (a && a == b);
  free(a);
  free(b);

  struct pair pair = {calloc(count, 4), calloc(count, 4)};
  bits = bits * 2 + shares(&pair);
  free(pair.first);
  free(pair.second);

  uint16_t *one = malloc(2 * count), *other = malloc(0);
  bits = bits * 2 + (one && key_of(one) == key_of(other));
  free(one);
  free(other);
  return bits;
}
