/* No address space has room for these sizes, so the C takes its way out. */
#include <stdint.h>
#include <stdlib.h>

struct pair { uint8_t *first; uint32_t *second; };

/* The C compiler may drop an allocation that nothing sees. */
static volatile uint64_t seen;

static int open_pair(struct pair *pair, size_t bytes, int words) {
  pair->first = malloc(bytes);
  pair->second = malloc(words * sizeof(uint32_t));
  if (!pair->first || pair->second == NULL) goto fail;
  seen = (uintptr_t)pair->first + (uintptr_t)pair->second;
  return 0;
fail:
  free(pair->first);
  free(pair->second);
  return -1;
}

static int grow(struct pair *pair, size_t bytes) {
  uint8_t *larger = realloc(pair->first, bytes);
  if (!larger) return -1;
  pair->first = larger;
  return 0;
}

uint64_t run(uint32_t seed) {
  volatile size_t sizes[] = {SIZE_MAX - seed, SIZE_MAX / 2, seed + 1, 80, 90};
  volatile int words = seed % 7 ? 2 : -2;
  struct pair pair;
  if (open_pair(&pair, sizes[seed % 5], words) != 0) return 1;
  pair.first[0] = pair.second[1] = seed;
  uint64_t result = grow(&pair, sizes[seed % 3]) + 2;
  result = result * 256 + pair.first[0];
  free(pair.first);
  free(pair.second);
  return result;
}
