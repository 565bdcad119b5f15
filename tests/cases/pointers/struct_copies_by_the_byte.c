/* `memcpy` of structs takes their padding along, and stops inside one if its size was truncated. */
#include <stdint.h>
#include <string.h>

struct triple { uint32_t a, b, c; };
struct padded { uint8_t small; uint8_t *pointer; };

static uint64_t truncated(uint32_t seed) {
  struct triple from[4] = {{1, 2, 3}, {4, 5, 6}, {7, 8, 9}, {10, 11, 12}}, to[4] = {0};
  memcpy(to, from, (uint8_t)((22 + seed % 4) * sizeof *to));
  uint64_t hash = 0;
  for (int i = 0; i < 4; i++) hash = hash * 31 + to[i].a + 3 * to[i].b + 5 * to[i].c;
  return hash;
}

static uint64_t with_padding(void) {
  struct padded from, to;
  memset(&from, 0, sizeof from);
  memset(&to, 0xff, sizeof to);
  memcpy(&to, &from, sizeof to);
  return memcmp(&to, &from, sizeof to) == 0;
}

uint64_t run(uint32_t seed) { return 2 * truncated(seed) + with_padding(); }
