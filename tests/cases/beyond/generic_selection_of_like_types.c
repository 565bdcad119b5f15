/* `_Generic` tells enums apart, and sees the qualifiers of an array parameter's elements. */
#include <stdint.h>

typedef enum { RED } colour;
typedef enum { ROUND } shape;

static int kind(const char *names[], int *const numbers[], const shape *form)
{
    return _Generic(names, const char **: 1, default: 2) +
           _Generic(numbers, int *const *: 10, default: 20) +
           _Generic(form, shape *: 100, const shape *: 200, default: 300);
}

uint64_t run(uint32_t seed)
{
    shape form = ROUND;
    return seed + kind(0, 0, &form) + _Generic(form, colour: 1000, shape: 2000);
}
