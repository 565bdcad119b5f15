/* Addresses are measured from null and tested for alignment, and a fill runs across fields. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static uint64_t mix(uint64_t h, uint64_t v) { return (h ^ h >> 29) * 1099511628211u ^ v; }

struct header { uint32_t kind, first, second; uint8_t tail[4]; };
struct link { struct link *next; int value; };

static uint8_t pool[256] __attribute__((aligned(4 * 32)));
static const _Alignas(64) uint16_t table[3] = {1, 2, 3};
static size_t used;

static void *carve(size_t size) { void *p = pool + used; used += (size + 15) & ~15; return p; }

uint64_t run(uint32_t seed)
{
    uint64_t h = (size_t)&((struct header *)0)->tail[seed % 4];
    _Alignas(256) uint8_t aligned[5] = {seed};
    uint8_t raw[32], *rounded = raw + (16 - (uintptr_t)raw % 16) % 16;
    struct header header = {1, 2, 3, {4}};
    struct link *list = NULL;

    h = mix(h, (char *)&((struct header *)0)->second - (char *)0);
    h = mix(h, (uintptr_t)aligned % 256 + (uintptr_t)pool % 128 + (uintptr_t)table % 64 + (uintptr_t)rounded % 16);
    *rounded = aligned[0] + table[seed % 3];
    used = 0;
    for (uint32_t i = 0; i < seed % 8; i++) {
        struct link *link = carve(sizeof *link);
        *link = (struct link){list, i};
        list = link;
    }
    for (; list; list = list->next) h = mix(h, list->value);
    memset(&header.first, 1, 4 + seed % 6);
    return mix(mix(h, *rounded), header.kind + header.first + header.second + header.tail[0]);
}
