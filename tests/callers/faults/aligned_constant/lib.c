#include <stdint.h>
_Alignas(256) const uint8_t table[3] = {1, 2, 3};
_Alignas(1024) const uint32_t pointed_at[2] = {4, 5};
const uint32_t *const pointer = pointed_at;
uintptr_t own_excess(void) { return (uintptr_t)table % 256 + (uintptr_t)pointer % 1024; }
uintptr_t excess(const uint8_t *bytes) { return (uintptr_t)bytes % 256; }
