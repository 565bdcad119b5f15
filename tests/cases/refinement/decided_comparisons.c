// Comparisons that a type decides, which rustc would warn about, and flags that become `bool`.
#include <stddef.h>
#include <stdint.h>

#define LOWEST 0
#define HIGHEST 255
enum side { LEFT, RIGHT };

static unsigned tally(unsigned *calls) { return ++*calls; }

uint64_t run(uint32_t seed) {
  uint8_t byte = (uint8_t)(seed * 67);
  int8_t small = (int8_t)byte;
  size_t size = seed;
  unsigned calls = 0;
  unsigned __int128 huge = (unsigned __int128)seed << 123;
  uint64_t hash = 0;
  hash = hash * 3 + (size >= 0) + (size < LOWEST) + (byte <= HIGHEST) + (byte > 255);
  hash = hash * 3 + (small < -128) + (small <= 127) + (small == 200) + (byte == small);
  hash = hash * 3 + (seed <= UINT32_MAX) + (huge >= 0) + ((__int128)huge < 0) + (huge > 1);
  hash = hash * 3 + (tally(&calls) >= 0);
  if (tally(&calls) < 0) hash++;
  hash = hash * 3 + calls + (small < seed) + ((uint16_t)small < 300) + (~byte > 0);

  int found = 0, count = 0;
  enum side side = LEFT;
  for (int bit = 0; bit < 6; bit++) {
    if (seed >> bit & 1) found = 1, count = count + 1, side = RIGHT;
  }
  if (found) hash++;
  if (count == 1) hash += 2;
  if (side == RIGHT) hash += 4;
  return hash;
}
