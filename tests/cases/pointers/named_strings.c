/* Global pointers to strings: one that never changes, one that is set, and one that is set through its address. */
#include <stdint.h>

static const char *digits = "0123\0005\377";
static const char *mode = "ab", *hidden = "cd";

static void skip(const char **text) { *text += **text == 'c'; }

uint64_t run(uint32_t seed) {
  const char *at = digits + seed % 8;
  if (seed % 5 == 4) mode = digits;
  if (seed % 7 == 6) skip(&hidden);
  return (uint8_t)*at << 16 | mode[1] << 8 | *hidden ^ (at - digits) ^ (mode == digits) ^ sizeof digits;
}
