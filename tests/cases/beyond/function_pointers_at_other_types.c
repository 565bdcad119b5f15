/* A function pointer is stored in one struct, and read as part of another. */
#include <stdint.h>
#include <string.h>

typedef uint32_t (*step)(uint32_t);

static uint32_t increment(uint32_t v) { return v + 1; }
static uint32_t twice(uint32_t v) { return v * 2; }
static uint32_t square(uint32_t v) { return v * v; }
static uint32_t invert(uint32_t v) { return ~v; }
static uint32_t halve(uint32_t v) { return v / 2; }

struct base { step first; };
struct derived { step first; int extra; };
struct pair { uint64_t id; step left, right; };
struct table { uint64_t id; step steps[2]; };

static uint32_t call_base(void *object, uint32_t v)
{
    struct base *base = object;
    return base->first(v);
}

uint64_t run(uint32_t seed)
{
    struct base base = {increment};
    struct derived derived = {twice, 1};
    struct pair pair = {1, square, square};
    struct table table = {2, {invert, halve}};

    if (seed & 1) memcpy(&pair, &table, sizeof pair);
    return call_base(&base, seed) + 3 * call_base(&derived, seed) + pair.left(seed) + 5 * pair.right(seed);
}
