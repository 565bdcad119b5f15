#include <stddef.h>
#include <stdint.h>

#ifndef MODULUS
#define MODULUS 251
#endif

/** The weighted sum of the bytes. */
uint32_t checksum(const uint8_t *bytes, size_t count);
