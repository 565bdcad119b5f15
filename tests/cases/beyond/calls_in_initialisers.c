/* C leaves the order of these calls open, but parsers rely on that of the compilers. */
#include <stdint.h>

struct reader { const uint8_t *bytes; uint32_t at; };
struct entry { uint8_t kind; const uint8_t *name; uint8_t flags[2]; };

static uint8_t byte(struct reader *r) { return r->bytes[r->at++]; }

static const uint8_t *skip(struct reader *r, uint32_t count)
{
    r->at += count;
    return r->bytes + r->at - count;
}

uint64_t run(uint32_t seed)
{
    uint8_t bytes[16];
    for (int i = 0; i < 16; i++) bytes[i] = seed + 7 * i;

    struct reader r = {bytes, 0};
    struct entry first = {byte(&r), skip(&r, 2), {byte(&r), *skip(&r, 1)}};
    struct entry second = {byte(&r), bytes, {1, *skip(&r, 3)}};
    struct entry third = {r.at, skip(&r, 1), {seed, seed++}};
    const uint8_t grid[2][2] = {{1, 2}, {3, 4}};
    uint8_t cell = grid[byte(&r) & 1][*skip(&r, 1) & 1];
    return first.kind + 3 * first.name[1] + 5 * first.flags[0] + 7 * first.flags[1] + 11 * second.kind +
           13 * second.flags[1] + 17 * third.kind + 19 * third.flags[0] + 23 * cell;
}
