/* Angles are converted with constants that a header spells as long double and that end up in doubles. */
#include <stdint.h>
#include <string.h>
#define HALF_TURN 3.14159265358979323846264338327950288L
static const double per_degree = HALF_TURN / 180;
static uint64_t plain(uint32_t seed) {
  double radians = seed * per_degree, whole = (double)(2 * HALF_TURN);
  double part = radians / whole;
  uint64_t bits;
  memcpy(&bits, &part, sizeof bits);
  return bits;
}

#include <float.h>
#include <math.h>
static const long double third = 1.0L / 3;
static const struct { float narrow; double wide[2]; } table = {.wide = {third, [1] = -0.0L}, .narrow = 0.1L};
static double scaled(double x) { return x * 8; }
static double limit(void) { return HUGE_VALL; }
static uint64_t bits_of(double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}
static uint64_t others(uint32_t seed) {
  const long double tiny = LDBL_EPSILON;
  /* In double, both of these would be zero. */
  double rest = (1 + tiny) - 1;
  int is_more = 1 + tiny > 1;
  uint64_t whole = 9007199254740993.0L;
  return bits_of(rest) + is_more + whole * seed + bits_of(table.narrow) + bits_of(table.wide[seed & 1]) +
         bits_of(scaled(third)) + bits_of(limit()) + !0.0L + (int)-2.9L + (_Bool)1e-4000L;
}

uint64_t run(uint32_t seed) { return plain(seed) * 31 + others(seed); }
