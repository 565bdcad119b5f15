/* A pointer in a local, a field or an array has one of a few roots, and is copied, passed and compared. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static uint64_t mix(uint64_t h, uint64_t v) { return (h ^ h >> 29) * 1099511628211u ^ v; }

struct reader { const uint16_t *table; uint8_t *out; uint16_t own[4]; };

static const uint16_t fixed[4] = {9, 8, 7, 6};

static void use_fixed(struct reader *r) { r->table = fixed; }
static void emit(struct reader *r, int at) { *r->out++ = r->table[at & 3]; }
static int next(int *calls) { return ++*calls & 1; }

static uint32_t total(const uint8_t *p, const uint8_t *other, size_t n)
{
    uint32_t sum = p == other;
    if (!p) p = other;
    while (n--) sum = sum * 7 + *p++;
    return sum;
}

uint64_t run(uint32_t seed)
{
    uint64_t h = seed;
    uint8_t low[8] = {0}, high[8] = {1}, *either[2] = {low + 1, high + 2}, *p = NULL;
    uint32_t words[2] = {seed, ~seed};
    struct reader r = {r.own, low, {1, 2, 3, seed}}, copy;
    int calls = 0;

    for (int i = 0; i < 4; i++) {
        if (seed >> i & 1) use_fixed(&r);
        if (i == (int)(seed % 5)) r.out = high;
        emit(&r, i + seed);
    }
    copy = r;
    emit(&copy, 3);
    if (seed % 3) p = seed & 4 ? r.out - 1 : (uint8_t *)words;
    h = mix(h, total(p, high, 2));
    if (p) {
        memmove(p, either[next(&calls)], 2);
        h = mix(h, memcmp(p, low, 2) > 0);
        p[1] += p[0] + (p == high);
    }
    h = mix(h, *either[next(&calls)] + calls);
    for (int i = 0; i < 8; i++) h = mix(h, low[i] + 256 * high[i]);
    return mix(h, words[0]);
}
