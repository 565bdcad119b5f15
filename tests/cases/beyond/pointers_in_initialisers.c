/* A pointer in a global's initialiser is compared as bytes, read as an integer, or overwritten by one. */
#include <stdint.h>
#include <string.h>

struct value { int is_number; union { const char *text; long number; unsigned char small; } as; };

static struct value values[2] = {{0, {.text = "x"}}, {0, {.text = "y"}}};

struct label { const char *text; size_t length; };
static const struct label left = {"l", 1}, right = {"r", 1};

static int target[2];
static const union { int *pointer; uintptr_t bits; } start = {target}, next = {target + 1};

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

    struct label copy = seed & 1 ? left : right;
    h = h * 31 + (memcmp(&copy, &left, sizeof copy) == 0);
    h = h * 31 + (memcmp(&left, &right, sizeof left) == 0);
    h = h * 31 + (start.bits == (uintptr_t)target);
    return h * 31 + (next.bits - start.bits);
}
