/* Signed overflow is defined once a pragma asks for it. */
#pragma GCC optimize("wrapv")
#include <stdint.h>

uint64_t run(uint32_t seed) {
  uint64_t steps = 0;
  for (int i = INT32_MAX - (int)(seed % 7); i > 0; i++) steps++;
  for (int i = INT32_MAX - 3; i <= INT32_MAX - (int)(seed % 2); i++) {
    if (++steps > 20) return steps + (uint32_t)i;
  }
  return steps;
}
