/* A local of 5 MB fits the stack also if it owns memory. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct work { uint8_t *extra; uint32_t count; uint8_t window[5 << 20]; };

static void reset(struct work *w) { memset(w, 0, sizeof *w); }

uint64_t run(uint32_t seed) {
  struct work w;
  reset(&w);
  w.extra = malloc(seed + 1);
  w.extra[0] = 3;
  w.window[seed] = 7;
  w.count = seed;
  uint64_t sum = w.window[w.count] + w.extra[0];
  free(w.extra);
  return sum;
}
