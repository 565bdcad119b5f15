/* An alignment may be a shift or a product, and the strictest of several counts. */
#include <stdint.h>

#define LINE (64)

uint64_t run(uint32_t seed)
{
    _Alignas(1 << 10) char shifted[3] = {0};
    char multiplied[3] __attribute__((aligned((LINE) * (8)))) = {0};
    _Alignas(8) _Alignas(256) char twice[3] = {0};
    return seed + (uintptr_t)shifted % 1024 + (uintptr_t)multiplied % 512 + (uintptr_t)twice % 256;
}
