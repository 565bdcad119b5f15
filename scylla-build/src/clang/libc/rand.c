/* `rand`, with the sequence that the target's C library gives. Threads that race on it get other
 * numbers, but every position stays in range. */

#include <stdbool.h>
#include <stdint.h>

#include "lowering.h"

/* glibc adds the words from 31 and from 3 steps ago. */
enum { LONG_LAG = 31, SHORT_LAG = 3 };
static uint32_t history[LONG_LAG];
static unsigned oldest;

/* The others are congruential. */
static uint64_t latest;

static bool is_seeded;

/* Park and Miller's minimal standard. */
static uint32_t minimal_step(int64_t word)
{
    int64_t rest = word * 16807 % INT32_MAX;
    return rest < 0 ? rest + INT32_MAX : rest;
}

static uint32_t lagged_step(void)
{
    unsigned at = oldest;
    oldest = (at + 1) % LONG_LAG;
    return history[(at + SHORT_LAG) % LONG_LAG] += history[at];
}

void srand(unsigned seed)
{
    is_seeded = true;
    if (__scylla_is_glibc()) {
        history[0] = seed == 0 ? 1 : seed;
        for (int i = 1; i < LONG_LAG; i++) history[i] = minimal_step((int32_t)history[i - 1]);
        oldest = 0;
        for (int i = 0; i < 10 * LONG_LAG; i++) lagged_step();
    } else if (__scylla_is_musl()) {
        latest = seed - 1;
    } else {
        latest = seed;
    }
}

int rand(void)
{
    if (!is_seeded) srand(1);
    if (__scylla_is_glibc()) {
        return lagged_step() >> 1;
    } else if (__scylla_is_musl()) {
        return (latest = latest * 6364136223846793005u + 1) >> 33;
    } else if (__scylla_is_microsoft()) {
        return (latest = latest * 214013 + 2531011) >> 16 & 0x7fff;
    } else {
        return latest = minimal_step(latest == 0 ? 123459876 : latest);
    }
}
