/* The pieces of `snprintf`. Each writes at `at` what fits in `size`, and moves `at` to where the
 * next piece starts, whether or not it fitted. */

#include <stddef.h>

typedef unsigned char byte;

#define SINK byte *out, size_t size, size_t *at,
#define TO_SINK out, size, at,
#define PIECE(name) format_##name

static void put(SINK byte c, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (*at + i + 1 < size) out[*at + i] = c;
    *at += count;
}

#include "conversions.h"
#include "directives.h"

int format_end(byte *out, size_t size, size_t at)
{
    if (size > 0) out[at < size ? at : size - 1] = 0;
    return at;
}
