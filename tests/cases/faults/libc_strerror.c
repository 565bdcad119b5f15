/* A library describes its error codes with strerror, and gets the texts of its own C library. */
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

struct failure { const char *text; int code; };

static const char *describe(int code) { return code ? strerror(code) : "fine"; }

uint64_t run(uint32_t seed) {
  struct failure failure = {strerror(seed * 3), seed};
  puts(failure.text);
  printf("%s, then %s\n", strerror(ENOENT), strerror(seed % 30));
  puts(strerror(-(int)seed * 1000));
  return strlen(describe(seed % 3 ? EINVAL : 0)) + failure.code;
}
