/* Every annotation on a type leaves the behaviour as it is. */
#include <stdint.h>
#include <stdlib.h>

#ifdef __clang__
#define SCYLLA(text) __attribute__((annotate("scylla_" text)))
#else
#define SCYLLA(text)
#endif

static uint64_t mix(uint64_t h, uint64_t v) { return (h ^ h >> 29) * 1099511628211u ^ v; }

typedef struct SCYLLA("slice") { const uint8_t *elt; size_t len; } bytes;
typedef struct SCYLLA("tuple") { bytes fst, snd; } halves;
typedef struct SCYLLA("tuple") { uint32_t low, high; } range;
typedef struct { uint32_t x, y; } point SCYLLA("tuple");
struct SCYLLA("default") line { point from, to; range seen; };
struct SCYLLA("box") buffer { uint32_t *words; size_t count; };
struct SCYLLA("container_type") list { const bytes *items; size_t count; };

typedef struct SCYLLA("adt") SCYLLA("empty_variant(End)") {
    uint8_t tag;
    union { uint8_t small; uint8_t negative; bytes text; };
} token;

static halves split(bytes all, size_t at) { return (halves){{all.elt, at}, {all.elt + at, all.len - at}}; }

static token classify(bytes rest)
{
    if (rest.len == 0) return (token){.tag = 3};
    if (rest.elt[0] < 3) return (token){0, {.small = rest.elt[0]}};
    if (rest.elt[0] < 6) return (token){1, {.negative = 0}};
    return (token){.tag = 2, {.text = rest}};
}

static uint64_t weigh(const void *untyped)
{
    const token *t = untyped;
    switch (t->tag) {
    case 0: return t->small;
    case 1: return -t->negative - 1;
    case 2: return t->text.elt[t->text.len - 1];
    default: return 99;
    }
}

static struct buffer filled(size_t count)
{
    struct buffer buffer = {calloc(count, sizeof(uint32_t)), count};
    for (size_t i = 0; i < count; i++) buffer.words[i] = i * i;
    return buffer;
}

uint64_t run(uint32_t seed)
{
    uint8_t data[5] = {seed % 9, 1, 4, 7, seed};
    halves parts = split((bytes){data, 5}, seed % 6);
    token first = classify(parts.fst), second = classify(parts.snd);
    uint64_t h = mix(weigh(&first), weigh(&second));

    /* Pointers that are chosen at run time put two tuples of one shape in heap memory. */
    struct line line = {.to = {seed, 2}};
    range ranges[2] = {{1, 2}, {3, seed}}, *r = seed % 2 ? &ranges[1] : &line.seen;
    point spare = {7, 8}, *p = seed % 3 ? &line.to : &spare;
    point at = *p;
    *r = (range){at.y, at.x};
    h = mix(mix(h, ranges[1].high), line.seen.low);

    bytes items[2] = {parts.snd, parts.fst};
    struct list list = {items, 2};
    struct buffer buffer = filled(3 + seed % 3);
    h = mix(mix(h, list.items[seed % list.count].len), buffer.words[buffer.count - 1]);
    free(buffer.words);
    return h;
}
