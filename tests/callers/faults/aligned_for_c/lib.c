#include <stdint.h>
uintptr_t excess(const char *, uintptr_t), excess_of_globals(void);
enum { LINE = 1024 };
static _Alignas(LINE) const char constant[3] = {1};

/* One bit for each variable. */
unsigned misaligned(unsigned length) {
  _Alignas(LINE) char fixed[3] = {0}, variable[length];
  variable[0] = 0;
  return !!excess(fixed, LINE) | !!excess(variable, LINE) << 1 | !!excess(constant, LINE) << 2 |
         !!excess_of_globals() << 3;
}
