#include "span.h"

uint32_t widest(uint32_t first) { return span(first, UINT32_MAX); }
