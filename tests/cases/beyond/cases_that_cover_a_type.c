/* Ranges that leave no value for the default. */
#include <limits.h>
#include <stdint.h>

uint64_t run(uint32_t seed)
{
    switch ((int)(seed - 3)) {
    case INT_MIN ... -1: return 1;
    case 0: return 2;
    case 1 ... INT_MAX: return 3;
    default: return 4;
    }
}
