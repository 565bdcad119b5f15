/* Nothing is filled, copied or compared at the very end of a field of an array's last element. */
#include <stdint.h>
#include <string.h>

struct block { char bytes[4]; uint32_t count; };

static uint64_t padded(uint32_t seed) {
  struct block blocks[2] = {0};
  char *bytes = blocks[seed & 1].bytes;
  size_t used = seed / 2 % 5;
  explicit_bzero(bytes + used, 4 - used);
  memset(bytes + used, 9, 4 - used);
  return (uint64_t)(blocks[1].bytes[3] + (memcmp(bytes + used, "\t\t\t\t", 4 - used) == 0));
}

static uint64_t suffixed(uint32_t seed) {
  struct block blocks[2] = {0};
  const char *suffix = seed & 2 ? "" : "ab";
  char *bytes = blocks[seed & 1].bytes;
  bytes += 4 - strlen(suffix);
  memcpy(bytes, suffix, strlen(suffix));
  return (uint64_t)blocks[1].bytes[3];
}

uint64_t run(uint32_t seed) { return padded(seed) + 256 * suffixed(seed); }
