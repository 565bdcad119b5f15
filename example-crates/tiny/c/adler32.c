#include <stddef.h>
#include <stdint.h>

#define MODULUS 65521

/** The Adler-32 checksum of `len` bytes. */
uint32_t adler32(const uint8_t *data, size_t len) {
  uint32_t low = 1, high = 0;
  for (size_t i = 0; i < len; i++) {
    low = (low + data[i]) % MODULUS;
    high = (high + low) % MODULUS;
  }
  return high << 16 | low;
}
