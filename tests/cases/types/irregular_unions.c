/* Each struct has a tag and a union, and is used in one way that an enum would get wrong. */
#include <stdint.h>
#include <string.h>

static uint64_t mix(uint64_t h, uint64_t v) { return (h ^ h >> 29) * 1099511628211u ^ v; }

#define TAGGED(name) \
    struct name { int tag; union { uint32_t word; uint16_t halves[2]; }; }; \
    static uint32_t name(const struct name *v) { return v->tag == 0 ? v->word : v->tag == 1 ? v->halves[1] : 0; }

TAGGED(retagged)
TAGGED(half_set)
TAGGED(computed)
TAGGED(aliased)
TAGGED(in_loop)
TAGGED(outlived)
TAGGED(from_bytes)
TAGGED(moved)
TAGGED(watched)

static void replace(struct aliased *v) { *v = (struct aliased){1, {.halves = {3, 4}}}; }
static uint32_t stale(struct aliased *v, struct aliased *same)
{
    if (v->tag != 0) return 0;
    replace(same);
    return v->word;
}

static uint16_t peek(const struct watched *v) { return v->tag; }

uint64_t run(uint32_t seed)
{
    uint64_t h = seed;
    uint32_t word = seed * 0x01020305u;

    struct retagged a = {0, {word}};
    a.tag = 1;
    h = mix(h, retagged(&a));

    struct half_set b = {0, {word}};
    b.tag = 1;
    b.halves[0] = 7;
    h = mix(h, half_set(&b));

    struct computed c = {seed % 2, {word}};
    h = mix(h, computed(&c));

    struct aliased d = {0, {word}};
    h = mix(h, stale(&d, &d));
    h = mix(h, aliased(&d));

    struct in_loop e = {0, {word}};
    for (uint32_t i = 0; i < seed % 3; i++) {
        h = mix(h, e.word);
        e = (struct in_loop){1, {.halves = {5, 6}}};
    }
    h = mix(h, in_loop(&e));

    struct outlived f = {0, {word}};
    const uint32_t *inside = &f.word;
    f = (struct outlived){1, {.halves = {9, 9}}};
    uint32_t copied;
    memcpy(&copied, inside, sizeof copied);
    h = mix(mix(h, copied), outlived(&f));

    struct from_bytes g, other;
    memset(&g, seed % 2, sizeof g);
    other = g;
    h = mix(mix(h, from_bytes(&other)), other.tag);

    struct moved pair[2] = {{0, {word}}, {1, {.halves = {1, 2}}}}, *p = pair;
    if (p->tag == 0) {
        p++;
        h = mix(h, p->word);
    }
    h = mix(h, moved(p));

    struct watched w = {0, {word}};
    w.tag = 1;
    w.halves[0] = peek(&w);
    w.halves[1] = peek(&w);
    return mix(h, watched(&w));
}
