#include "span.h"

uint32_t span(uint32_t first, uint32_t last) { return last - first; }
