/* Only `!=` holds against NaN, and the other operand is still evaluated. */
#include <stdint.h>

#define QUIET() __builtin_nanf("")

static float counted(int *calls) { return ++*calls; }

uint64_t run(uint32_t seed)
{
    int calls = 0;
    float value = seed;
    int answers = (value == QUIET()) + 2 * (QUIET() != value) + 4 * (counted(&calls) < QUIET());
    return answers + 8 * calls;
}
