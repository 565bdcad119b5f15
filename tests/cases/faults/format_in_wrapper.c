/* A format that reaches vsnprintf through a wrapper gives C's text, extensions included. */
#include <errno.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <wchar.h>

static int say(const char *format, ...) {
  char text[128];
  va_list list;
  va_start(list, format);
  int length = vsnprintf(text, sizeof text, format, list);
  va_end(list);
  if (length >= 0) puts(text);
  return length;
}

uint64_t run(uint32_t seed) {
  uint64_t total = say("%2$s: %1$u", seed, "count");
  total += say("[%3$*1$.*2$f] [%4$s] [%4$-*1$s] 100%%", (int)seed % 12, 2, seed / 7.0, "twice");
  total += say("%'d %'.2f %qd %Ld %Zu", 1234567 + seed, 1e6 + seed, -1ll - seed, 1ll << 40, sizeof seed);
  total += say("%hhd %hu %ld %jd %td", seed * 9, seed * 9999, -5l, (intmax_t)seed, (long)seed);
  total += say("%lc|%3C|%-3c|", (wint_t)('A' + seed % 26), (wint_t)'z', 'q');
  total = total * 3 + (say("%lc", (wint_t)(0x3b1 + seed)) == -1);
#if defined __GLIBC__ && __GLIBC_MINOR__ >= 35
  total += say("%b %#B %#010b %llb", seed, seed, seed, ~0ull);
  errno = seed;
  total += say("%m: %d", 5);
  errno = ENOENT;
  total += printf("%2$d %1$s %12.7m|\n", "literal", seed);
#endif
  return total;
}
