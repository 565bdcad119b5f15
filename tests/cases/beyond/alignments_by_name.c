/* An alignment may be an enumerator or that of a type, and a variable-length array may have one. */
#include <stddef.h>
#include <stdint.h>

enum { PAGE = 1024 };
struct line { _Alignas(512) char first; };
typedef struct { _Alignas(256) char first; } block;

static _Alignas(PAGE) char global[3];

uint64_t run(uint32_t seed)
{
    enum { HALF = 256 };
    _Alignas(2 * HALF) char doubled[3] = {0};
    _Alignas(struct line) char as_tag[3] = {0};
    _Alignas(_Alignof(block)) char as_typedef[3] = {0};
    char as_size[3] __attribute__((aligned(sizeof(block)))) = {0};
    _Alignas(max_align_t) char most[3] = {0};
    _Alignas(unsigned long long) char word[3] = {0};
    _Alignas(128) char variable[1 + seed % 5];
    variable[0] = 1;
    return seed + (uintptr_t)global % PAGE + (uintptr_t)doubled % 512 + (uintptr_t)as_tag % 512 +
           (uintptr_t)as_typedef % 256 + (uintptr_t)as_size % 256 +
           (uintptr_t)most % _Alignof(max_align_t) + (uintptr_t)word % _Alignof(long long) +
           (uintptr_t)variable % 128;
}
