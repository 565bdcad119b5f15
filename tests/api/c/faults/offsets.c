#include <stdint.h>
#include <stdlib.h>

struct account { int digits[2]; int balance; };

static int walk(int *p, int steps)
{
    for (; steps > 0; steps--) p++;
    for (; steps < 0; steps++) p--;
    return *p;
}

static void add(int *to, const int *from, int count)
{
    for (int i = 0; i < count; i++) to[i] += from[i];
}

int offset_overrun(int wrong) { int v[4] = {1, 2, 3, 4}; return walk(v + 2, 1 + wrong); }
int offset_underrun(int wrong) { int v[4] = {1, 2, 3, 4}; return walk(v + 2, -2 - wrong); }
int offset_null(int wrong) { int v[4] = {1, 2, 3, 4}, *p = wrong ? NULL : v; p++; return *p; }

static int neighbours(const int *v, size_t at) { return v[at - 1] + v[at] + v[at + 1] + v[at + 2]; }
int neighbour_overrun(int wrong) { int v[4] = {1, 2, 3, 4}; return neighbours(v, 1 + (size_t)wrong); }
int neighbour_underrun(int wrong) { int v[4] = {1, 2, 3, 4}; return neighbours(v, 1 - (size_t)wrong); }

int offset_into_next_field(int wrong)
{
    struct account account = {{1, 2}, 99};
    return walk(account.digits, 1 + wrong);
}

int offset_after_free(int wrong)
{
    int *items = calloc(2, sizeof *items), *p = items;
    *++p = 7;
    if (wrong) free(items);
    int value = *p;
    if (!wrong) free(items);
    return value;
}

int offset_freed(int wrong)
{
    int *items = calloc(2, sizeof *items), *p = items;
    *++p = 7;
    int value = *p;
    free(p - 1 + wrong);
    return value;
}

int offset_misaligned(int wrong)
{
    uint32_t words[2];
    for (int i = 0; i < 8; i++) ((char *)words)[i] = i + 1;
    return *(uint32_t *)((char *)words + wrong);
}

int in_place_overrun(int wrong) { int v[4] = {1, 2, 3, 4}; add(v + 1, v, 3 + wrong); return v[3]; }
