#include <stdint.h>
#include <stdlib.h>

int choice_overrun(int wrong)
{
    int brief[2] = {1, 2}, lengthy[4] = {1, 2, 3, 4}, *p = wrong ? brief : lengthy;
    p[0] = brief[1] + lengthy[1];
    return p[3];
}

int choice_null(int wrong)
{
    int one[2] = {1, 2}, other[2] = {3, 4}, *p = wrong < 0 ? one : wrong ? NULL : other;
    p[0] = one[1] + other[1];
    return p[1];
}

int choice_after_free(int wrong)
{
    int local[2] = {1, 2}, *heap = calloc(2, sizeof *heap), *p = wrong ? heap : local;
    p[1] = 7;
    free(heap);
    return p[1];
}

int choice_misaligned(int wrong)
{
    _Alignas(4) uint8_t one[5] = {1, 2, 3, 4, 5}, other[5] = {1, 2, 3, 4, 5};
    uint8_t *p = wrong ? one + 1 : other;
    return *(uint32_t *)p;
}
