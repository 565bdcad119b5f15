/* Functions of several types share one `void *` field, with data, and are cast back to be called. */
#include <stddef.h>
#include <stdint.h>

typedef uint32_t (*unary)(uint32_t);
typedef uint32_t (*binary)(uint32_t, uint32_t);

static uint32_t flip(uint32_t a) { return ~a; }
static uint32_t halve(uint32_t a) { return a / 2; }
static uint32_t add(uint32_t a, uint32_t b) { return a + b; }

static const uint32_t seven = 7;
static const struct operation { int arity; const void *address; } operations[] = {
    {1, flip}, {2, add}, {0, &seven}, {1, halve}, {1, NULL},
};

static void *erase(unary function) { return (void *)function; }

uint64_t run(uint32_t seed)
{
    uint64_t h = seed;
    for (uint32_t i = 0; i < 7; i++) {
        const struct operation *it = &operations[(seed + i) % 5];
        unary one = it->arity == 1 ? (unary)it->address : NULL;
        if (it->arity == 0) h += *(const uint32_t *)it->address;
        if (it->arity == 2) h += ((binary)it->address)(h, i);
        h = h * 31 + (one ? one(h) : 1) + (it->address == add) + 2 * (erase(one) == it->address);
    }
    void *local = erase(seed % 2 ? flip : halve);
    return h * 4 + ((unary)local)(seed) + (erase(NULL) == NULL);
}
