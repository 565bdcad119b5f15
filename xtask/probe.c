/* Compiles only where the compiler's own headers and the C library's are both installed. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

uint64_t run(uint32_t seed) { return seed; }
