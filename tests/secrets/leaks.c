/* C whose timing does depend on its secret, to show that the check notices. */
#include <stddef.h>
#include <stdint.h>

size_t common_prefix(const uint8_t *secret, const uint8_t *guess, size_t length) {
  size_t i = 0;
  while (i < length && secret[i] == guess[i]) i++;
  return i;
}

uint8_t substitute(uint8_t secret, const uint8_t *table) { return table[secret & 15]; }
