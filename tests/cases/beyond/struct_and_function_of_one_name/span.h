#include <stdint.h>

struct span { uint32_t first, last; };
uint32_t span(uint32_t first, uint32_t last);
uint32_t widest(uint32_t first);
