/* A step that C computes in another type may wrap a signed counter. */
#include <limits.h>
#include <stdint.h>

uint64_t run(uint32_t seed)
{
    uint64_t hash = 0;
    int rounds = 0;

    for (int i = INT_MAX - 3; i <= INT_MAX - (int)(seed & 1); i += 2u) {
        hash = hash * 31 + i;
        if (++rounds > 6) break;
    }
    rounds = 0;
    for (int i = INT_MAX - 3; i < INT_MAX; i += sizeof(int)) {
        hash = hash * 31 + i;
        if (++rounds > 6) break;
    }
    for (int64_t i = INT_MAX; i < INT_MAX + 3ll; i++) hash = hash * 31 + i;
    return hash;
}
