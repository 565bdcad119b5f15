/* A NaN may be asked for with a number for its payload, as macOS's math.h does for NAN. */
#include <stdint.h>
static uint64_t plain(uint32_t seed) {
  float missing = __builtin_nanf("0x7fc00000");
  return (missing != missing) + seed;
}

#include <math.h>
#include <string.h>
static uint64_t others(uint32_t seed) {
  float narrow[] = {__builtin_nanf("0x7fc00000"), __builtin_nanf("123"), -__builtin_nanf("017"), nanf("0x12345")};
  double wide[] = {__builtin_nan("0xfffffffffffff"), nan("1"), __builtin_nanf("5"), __builtin_nanl("")};
  uint32_t low;
  uint64_t high;
  memcpy(&low, &narrow[seed % 4], sizeof low);
  memcpy(&high, &wide[seed / 4 % 4], sizeof high);
  return high + low;
}

uint64_t run(uint32_t seed) { return plain(seed) * 31 + others(seed); }
