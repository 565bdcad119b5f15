#include "sum.h"

uint32_t checksum(const uint8_t *bytes, size_t count) {
  uint32_t total = 0;
  for (size_t i = 0; i < count; i++) total = (total + bytes[i] * (uint32_t)(i + 1)) % MODULUS;
  return total;
}
