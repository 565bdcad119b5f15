/* A system header may define a function `inline`, which is how macOS's math.h defines isnan. */
#include <stdint.h>
# 1 "fake_math.h" 3
inline __attribute__((__always_inline__)) int inline_isnand(double x) { return x != x; }
extern inline __attribute__((__always_inline__, __gnu_inline__)) int inline_class(double x) {
  return inline_isnand(x) ? 1 : x == 0 ? 3 : 4;
}
inline unsigned inline_twice(unsigned x) { return x * 2; }
# 10 "system_inline_function.c"
extern inline unsigned inline_twice(unsigned);

uint64_t run(uint32_t seed) {
  unsigned (*twice)(unsigned) = inline_twice;
  return inline_isnand(seed) + inline_class(seed % 3) * 10 + twice(seed) * 100;
}
