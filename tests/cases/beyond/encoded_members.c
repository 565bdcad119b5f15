/* Bit-fields, unions and packed members have C's bytes, in globals and in locals. */
#include <stdint.h>
#include <string.h>

static uint64_t mix(uint64_t h, uint64_t v) { return (h ^ h >> 29) * 1099511628211u ^ v; }

struct __attribute__((packed)) wire { unsigned version : 4, length : 13; signed delta : 9; uint64_t id : 61; uint16_t sum; };
union view { struct { uint8_t low : 3, high : 5; char sign : 4; } bits; uint16_t whole; float real; unsigned nibble : 4; };
struct nested { int tag; union { struct { short x; union { char c; long l; }; }; double d; }; union { int same, alike; } u; };
union handle { const char *text; int *number; };

static const int seven = 7;
static struct wire wires[2] = {{4, 5000, -200, 0x123456789abcdefull, 0xbeef}, {.delta = seven}};
static const union view views[] = {{{5, 17, -3}}, {.real = -1.5f}, {.nibble = 9}, {.real = 1, .whole = 3}};
static struct nested deep = {1, .x = -2, .l = 77, {.alike = 4}};
static union handle handles[] = {{"text"}, {.number = &deep.tag}};
static int *const inside = &(int[]){1, 2, 3}[1];
static const char grid[3][4] = {[0 ... 1][1 ... 2] = 'x', [2][0] = 'y', 'z'};

static uint64_t bytes(uint64_t h, const void *memory, size_t size)
{
    for (size_t i = 0; i < size; i++) h = mix(h, ((const uint8_t *)memory)[i]);
    return h;
}

uint64_t run(uint32_t seed)
{
    uint64_t h = seed;
    union view local = {.whole = seed * 1031};
    struct nested copy = {.c = seed, .u.same = 2};

    wires[seed & 1].length += seed * 100;
    wires[seed & 1].delta -= 77;
    wires[1].id = wires[1].id * 31 + wires[0].id;
    wires[0].sum ^= wires[1].version--;
    h = bytes(h, wires, sizeof wires);
    h = mix(mix(h, wires[0].delta), wires[1].id);
    h = mix(mix(mix(h, local.bits.low), local.bits.high), local.bits.sign);
    h = mix(h, local.bits.sign = seed);
    h = mix(mix(h, local.nibble), local.whole);
    h = mix(mix(h, views[seed % 4].whole), views[1].real * -4);
    h = mix(mix(mix(h, deep.x), deep.l++), deep.u.same + copy.c + copy.u.alike);
    h = mix(h, handles[0].text[seed % 4] + *handles[1].number + inside[1]);
    return bytes(h, grid, sizeof grid);
}
