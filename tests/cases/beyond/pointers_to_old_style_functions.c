/* A call through a pointer passes promoted arguments to an old-style definition. */
#include <stdint.h>

static int mix(letter, weight) char letter; float weight; { return letter + (weight == 0.1f); }

uint64_t run(uint32_t seed)
{
    int (*mixer)(int, double) = mix;
    return mixer(seed % 256, 0.1);
}
