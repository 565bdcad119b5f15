/* Here and in the files beside it, each function is wrong C unless its argument is zero. */
#include <stdint.h>
#include <stdlib.h>

static int item(const int *items, int index) { return items[index]; }
static int pointee(const int *one) { return *one; }
static int *second(int *items) { return items + 1; }
static uint32_t word(const uint8_t *bytes) { return *(const uint32_t *)bytes; }

int reference_overrun(int wrong) { int v[4] = {1, 2, 3, 4}; return item(v, 3 + wrong); }
int reference_underrun(int wrong) { int v[4] = {1, 2, 3, 4}; return item(v, -wrong); }
int reference_null(int wrong) { int v = 7; return pointee(wrong ? NULL : &v); }

int reference_after_free(int wrong)
{
    int *items = calloc(2, sizeof *items), *inner = second(items);
    *inner = 7;
    if (wrong) free(items);
    int value = pointee(inner);
    if (!wrong) free(items);
    return value;
}

int reference_misaligned(int wrong)
{
    _Alignas(4) uint8_t bytes[5] = {1, 2, 3, 4, 5};
    return word(bytes + wrong);
}
