/* Shifts and unsigned arithmetic can make a positive `int` negative without undefined overflow. */
#include <stdint.h>

static int at(const uint8_t *middle, int byte) { return middle[byte << 24 >> 24]; }

uint64_t run(uint32_t seed)
{
    uint8_t bytes[5] = {1, 2, 3, 4, 5};
    const uint8_t *middle = bytes + 2;
    unsigned half = 0x7fffffff;
    int offset = 1;

    offset += half;
    offset += half;
    return at(middle, 254 + seed % 2) * 10 + middle[offset];
}
