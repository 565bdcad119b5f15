/* A function pointer starts as its own address, a value that equals no function. */
#include <stdint.h>
typedef int (*probe)(int);
static probe current;
static int runs;
static void once(void) {
  static volatile probe last = (probe)&last;
  if (last == current) return;
  runs++;
  last = current;
}
uint64_t run(uint32_t seed) {
  once();
  once();
  return seed + (uint32_t)runs;
}
