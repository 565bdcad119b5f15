#include <stdint.h>
extern int by_typedef[3], inherited[3];
uintptr_t excess(const char *bytes, uintptr_t alignment) { return (uintptr_t)bytes % alignment; }
uintptr_t excess_of_globals(void) {
  volatile uintptr_t one = (uintptr_t)by_typedef, other = (uintptr_t)inherited;
  return one % 512 + other % 256;
}
