/* Missing readings are marked with a signalling NaN and failed ones with a quiet NaN that has a payload. */
#include <stdint.h>
#include <string.h>
static const double missing = __builtin_nans("");
static uint64_t plain(uint32_t seed) {
  double v[3] = { seed, missing, __builtin_nan("0x2a") };
  uint64_t bits;
  memcpy(&bits, &v[seed % 3], sizeof bits);
  return bits + seed;
}

#define UNSET __builtin_nansf("")
static const float fixed[] = {UNSET, -UNSET, __builtin_nansf("0x2a")};
static float changing = __builtin_nansf("7");
static const union { float real; uint32_t bits; } both = {UNSET};
static uint64_t others(uint32_t seed) {
  float v[] = {fixed[0], fixed[1], fixed[2], changing, __builtin_nansf("0x400000"), UNSET};
  uint32_t bits;
  memcpy(&bits, &v[seed % 6], sizeof bits);
  if (seed == 20) changing = UNSET;
  return (uint64_t)bits * 3 + both.bits + (UNSET != UNSET);
}

uint64_t run(uint32_t seed) { return plain(seed) * 31 + others(seed); }
