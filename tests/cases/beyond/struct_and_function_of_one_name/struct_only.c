/* A struct and a function share a name, and each file uses just one of them. */
#include "span.h"

uint64_t run(uint32_t seed)
{
    struct span spans[2] = {{seed, 7}, {3, seed}};
    return widest(spans[seed % 2].first) + spans[seed % 2].last;
}
