/* `_Generic` knows the typedefs that the compiler itself declares. */
#include <stdint.h>

#define KIND(value) _Generic(value, __uint128_t: 1, __int128_t: 2, default: 3)

uint64_t run(uint32_t seed)
{
    return KIND((unsigned __int128)seed) * 100 + KIND((__int128)seed) * 10 + KIND(seed);
}
