/* Where C leaves the answer of strtod to the library, programs get their own library's. */
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static const char *const TEXTS[] = {
  "nan(12)", "-NAN(0x7ffffffffffff)", "nan(0xffffffffffffffff)", "nan(017)", "nan(12x)", "nan()", "nan(", "nan(0x8000000000000)",
  "2.2250738585072011e-308", "2.2250738585072012e-308", "2.2250738585072013e-308", "2.2250738585072014e-308",
  "1.1754942e-38", "1.17549429e-38", "1.17549433e-38", "0x1p-1074", "0x1.8p-1074", "0x1.fffffffffffff8p-1023", "1e-400", "0x.8p1",
};

uint64_t run(uint32_t seed) {
  const char *text = TEXTS[seed % (sizeof TEXTS / sizeof *TEXTS)];
  char *end;
  uint64_t bits = 0;
  errno = 0;
  if (seed < 32) {
    double value = strtod(text, &end);
    memcpy(&bits, &value, sizeof value);
  } else {
    float value = strtof(text, &end);
    uint32_t narrow;
    memcpy(&narrow, &value, sizeof value);
    bits = narrow;
  }
  return bits * 61 + (end - text) * 2 + (errno == ERANGE);
}
