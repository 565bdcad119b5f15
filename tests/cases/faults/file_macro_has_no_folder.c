/* Logging macros strip the folder from __FILE__, so it has one. A file can still include itself by it. */
#ifndef AGAIN
#define AGAIN
#include <stdint.h>
#include <string.h>
#include __FILE__
#define HERE (strrchr(__FILE__, '/') + 1)
uint64_t run(uint32_t seed) { return strlen(HERE) * 100 + strlen(base()) + seed; }
#else
static const char *base(void) { return strrchr(__BASE_FILE__, '/') + 1; }
#endif
