/* A typedef in a block that has ended does not count in a later `_Generic`. */
#include <stdint.h>

typedef int word;

uint64_t run(uint32_t seed)
{
    {
        typedef long long word;
        seed += _Generic(1, word: 10, default: 20);
    }
    return seed + _Generic(1, word: 1, default: 2);
}
