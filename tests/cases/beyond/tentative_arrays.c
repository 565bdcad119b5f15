/* An array gets its length from a later definition. */
#include <stdint.h>

uint32_t sums[];
static uint32_t last(void) { return sums[3]; }
uint32_t sums[4];
uint32_t sums[];

uint64_t run(uint32_t seed)
{
    sums[seed % 4] += seed;
    return last() + sums[1];
}
