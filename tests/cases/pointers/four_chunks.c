/* Four chunks of one array go to a callee that writes them all, in the order of the Scylla paper. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static uint64_t mix(uint64_t h, uint64_t v) { return (h ^ h >> 29) * 1099511628211u ^ v; }

static void stir(uint64_t *a, uint64_t *b, uint64_t *c, uint64_t *d)
{
    for (int i = 0; i < 16; i++) { a[i] += d[i]; b[i] ^= a[15 - i]; c[i] -= b[i]; d[i] *= c[i] | 1; }
}

/* Each of these reaches one element further than a split would allow. */
static void spill(uint64_t *a, uint64_t *b, size_t n) { for (size_t i = 0; i <= n; i++) a[i] += b[i]; }
static void walk(uint64_t *a, uint64_t *b, size_t n) { uint64_t *p = a; for (size_t i = 0; i < n; i++) { p++; *p += b[i]; } }
static void far(uint64_t *a, uint64_t *b, size_t k, size_t n) { uint64_t *q = a + k; for (size_t i = k; i < n; i++) q[i - k] += b[0]; }

/* It reaches nothing through `a`, which is still lent as one element. */
static void ignore(uint64_t *a, uint64_t *b) { (void)a; b[0] += b[1]; }

uint64_t run(uint32_t seed)
{
    uint64_t h = seed, abcd[64];
    uint64_t *a = abcd, *c = abcd + 32, *b = abcd + 16, *d = abcd + 48;
    size_t n = seed % 8;

    for (int i = 0; i < 64; i++) abcd[i] = i * 77 + seed;
    stir(a, b, c, d);
    stir(d, a, c, b);
    spill(abcd, abcd + n, n);
    walk(abcd, abcd + n, n);
    far(abcd, abcd + n, 20, n);
    ignore(abcd, abcd + n);
    for (int i = 0; i < 64; i++) h = mix(h, abcd[i]);
    return h;
}
