/* Pointers into arrays inside arrays of structs reach their ends, and are taken before a null test. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static uint64_t mix(uint64_t h, uint64_t v) { return (h ^ h >> 29) * 1099511628211u ^ v; }

struct row { uint8_t tag; uint16_t cells[3]; };
struct sheet { struct row rows[2][2]; struct sheet *unused; int *extra; };

static uint32_t sum(const uint16_t *from, const uint16_t *end) { uint32_t s = 0; while (from != end) s = s * 3 + *from++; return s; }
static uint32_t first_n(const uint16_t *p, size_t n) { return n ? p[n - 1] : 5; }
static int tag_if(const struct row *r, int wanted) { return wanted ? r->tag : -1; }
static void both(uint16_t *a, uint8_t *b) { a[1] += *b; *b ^= a[0]; }
static int guarded(struct sheet *s) { if (!s) return 3; return s->extra ? *s->extra : 4; }

uint64_t run(uint32_t seed)
{
    uint64_t h = seed;
    struct sheet *s = calloc(1, sizeof *s);
    struct row *last = &s->rows[1][1], *end = last + 1;
    uint16_t *cell = last->cells + seed % 4;
    int extra = seed;

    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 3; j++) s->rows[i / 2][i % 2].cells[j] = seed + i * 5 + j;
    h = mix(h, sum(last->cells, cell));
    h = mix(h, first_n(cell, 3 - seed % 4));
    h = mix(h, first_n(&last->cells[3], 0));
    h = mix(h, tag_if(end - (seed & 1), seed & 1));
    both(s->rows[seed & 1][0].cells, &s->rows[1][seed >> 1 & 1].tag);
    memcpy(s->rows[0][seed & 1].cells, s->rows[0][1].cells + (seed & 1 ? 2 : 0), 2);
    ((uint8_t *)last->cells)[s->rows[0][0].cells[0] % 6] ^= 0x41;
    if (seed & 8) s->extra = &extra;
    h = mix(h, guarded(seed & 16 ? s : NULL));
    for (int i = 0; i < 4; i++) h = mix(h, sum(s->rows[i / 2][i % 2].cells, s->rows[i / 2][i % 2].cells + 3));
    free(s);
    return h;
}
