/* A number that is cast to a pointer as a marker keeps its value, and can be compared. */
#include <stdint.h>
typedef void (*destructor)(void *);
#define MUST_COPY ((destructor) - 1)
static uint64_t keep(void *tag, destructor d) { return (uint64_t)(intptr_t)tag + (d == MUST_COPY); }
uint64_t run(uint32_t seed) { return keep((void *)(intptr_t)seed, MUST_COPY); }
