/* A pointer in a global's initialiser is overwritten by an integer. */
#include <stdint.h>
#include <string.h>

struct value { int is_number; union { const char *text; long number; unsigned char small; } as; };

static struct value values[2] = {{0, {.text = "x"}}, {0, {.text = "y"}}};

uint64_t run(uint32_t seed)
{
    uint64_t h = values[0].is_number ? 'x' + 'y' : values[0].as.text[0] + values[1].as.text[0];
    values[0].is_number = values[1].is_number = 1;
    values[0].as.number = 1;
    values[1].as.small = 2;
    struct value first = values[0], second;
    memcpy(&second, &values[1], sizeof second);
    h = h * 31 + first.as.number + values[0].as.number;
    h = h * 31 + second.as.small + values[1].as.small;
    return h + seed;
}
