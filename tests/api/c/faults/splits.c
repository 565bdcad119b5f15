#include <stddef.h>

static void add_apart(int *to, const int *from, size_t count)
{
    for (size_t i = 0; i < count; i++) to[i] += from[i];
}

static int halves(int *items, size_t half)
{
    add_apart(items, items + half, half);
    return items[0];
}

int split_overrun(int wrong) { int v[5] = {1, 2, 3, 4, 5}; return halves(v, 2 + wrong); }
int split_past_the_end(int wrong) { int v[4] = {1, 2, 3, 4}; return halves(v, 2 + 7 * wrong); }
int split_null(int wrong) { int v[4] = {1, 2, 3, 4}; return halves(wrong ? NULL : v, 2); }
