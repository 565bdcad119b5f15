/* Where math_errhandling has MATH_ERRNO, a domain or range error sets errno, and nothing else does. */
#include <errno.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>

static const double VALUES[] = {0, -0.0, 1, -1, 0.5, -2.5, 2, 1000, -2000, 1e308, 1e-300, INFINITY, -INFINITY, NAN};
enum { COUNT = sizeof VALUES / sizeof *VALUES };

static volatile double sink;
#define SHOW(call) (errno = 0, sink = (call), printf("%d ", errno))

uint64_t run(uint32_t seed) {
  if (!(math_errhandling & MATH_ERRNO)) return 0;
  double x = VALUES[seed % COUNT];
  SHOW(sqrt(x)), SHOW(log(x)), SHOW(log2(x)), SHOW(log10(x)), SHOW(log1p(x));
  SHOW(exp(x)), SHOW(exp2(x)), SHOW(expm1(x)), SHOW(sinh(x)), SHOW(cosh(x)), SHOW(tanh(x));
  /* Compilers take these three never to set it. */
  if (isfinite(x)) SHOW(sin(x)), SHOW(cos(x)), SHOW(tan(x));
  SHOW(asin(x)), SHOW(acos(x)), SHOW(atan(x));
  SHOW(expf(x)), SHOW(logf(x)), SHOW(sqrtf(x)), SHOW(cbrt(x)), SHOW(floor(x));
  SHOW(ldexp(x, seed * 40 - 1200)), SHOW(ldexpf(x, seed * 10 - 300));
  for (int i = 0; i < COUNT; i++) {
    double y = VALUES[i];
    SHOW(pow(x, y)), SHOW(powf(x, y)), SHOW(fmod(x, y)), SHOW(hypot(x * 1.5, y * 1.5)), SHOW(atan2(x, y));
  }
  puts("");
  errno = EINVAL;
  sink = sqrt(seed);
  return errno;
}
