#include <stdint.h>
#include <stdlib.h>

static int *sevens(void)
{
    int *items = malloc(2 * sizeof *items);
    items[0] = items[1] = 7;
    return items;
}

static void discard(int *items) { free(items); }

int box_overrun(int wrong) { int *p = sevens(), value = p[1 + wrong]; free(p); return value; }
int box_null(int wrong) { int *p = wrong ? NULL : sevens(), value = p[1]; free(p); return value; }

int box_after_free(int wrong)
{
    int *p = sevens();
    if (wrong) discard(p);
    int value = p[1];
    if (!wrong) discard(p);
    return value;
}

int box_after_realloc(int wrong)
{
    int *old = sevens(), *grown = realloc(old, 64 * sizeof *old);
    int value = wrong ? old[1] : grown[1];
    free(grown);
    return value;
}

int box_double_free(int wrong)
{
    int *p = sevens(), value = p[1];
    if (wrong) discard(p);
    discard(p);
    return value;
}

int box_misaligned(int wrong)
{
    uint8_t *bytes = malloc(5);
    for (int i = 0; i < 5; i++) bytes[i] = i + 1;
    uint32_t value = *(uint32_t *)(bytes + wrong);
    free(bytes);
    return value;
}
