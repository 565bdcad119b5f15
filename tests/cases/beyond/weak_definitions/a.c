/* A definition that a pragma makes weak gives way to the one in b.c. */
#include <stdint.h>

#pragma weak hook
int hook(void) { return 1; }

uint64_t run(uint32_t seed) { return (uint64_t)hook() + seed; }
