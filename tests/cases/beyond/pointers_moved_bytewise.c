/* Generic helpers move pointers one byte at a time, also out of a constant table. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static uint64_t mix(uint64_t h, uint64_t v) { return (h ^ h >> 29) * 1099511628211u ^ v; }

struct item { const char *name; int *value; };

static const char *const names[] = {"ab", "cd"};

static void swap_bytes(void *a, void *b, size_t n)
{
    for (char *x = a, *y = b; n--;) { char t = *x; *x++ = *y; *y++ = t; }
}

static void copy_bytes(void *to, const void *from, size_t n)
{
    unsigned char *x = to;
    const unsigned char *y = from;
    for (size_t i = 0; i < n; i++) { unsigned byte = y[i]; x[i] = byte & 255; }
}

uint64_t run(uint32_t seed)
{
    int one = 1, two = 2;
    struct item p = {"one", &one}, q = {"two", &two}, r;
    unsigned char held[sizeof *names];
    const char *name;

    if (seed & 1) swap_bytes(&p, &q, sizeof p);
    copy_bytes(&r, &p, sizeof r);
    copy_bytes(held, &names[seed >> 1 & 1], sizeof held);
    memcpy(&name, held, sizeof name);
    return mix(mix(*r.value + r.name[1], *q.value), name[1]);
}
