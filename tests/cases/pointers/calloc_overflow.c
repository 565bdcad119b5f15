/* `calloc` gives null for a size that overflows, however far from the call the C tests for it. */
#include <stdint.h>
#include <stdlib.h>

struct table {
  uint64_t *cells;
};

static void *zeroed(size_t count, size_t size) { return calloc(count, size); }

static void allocate(uint16_t **out, size_t count) { *out = calloc(count, sizeof **out); }

uint64_t run(uint32_t seed) {
  /* The product of the large count wraps to a small size. */
  volatile size_t count = seed % 3 == 0 ? SIZE_MAX / 2 + 2 : seed + 1;
  uint64_t result = 0;

  uint32_t *words = calloc(count, sizeof *words);
  if (words != NULL) result += words[seed] += seed;
  free(words);

  struct table table = {zeroed(count, sizeof(uint64_t))};
  result = result * 3 + (table.cells ? table.cells[seed] + 1 : 2);
  free(table.cells);

  uint16_t *halves;
  allocate(&halves, count);
  if (!halves) return ~result;
  result += halves[seed];
  free(halves);
  return result;
}
