/* What differs between targets. It includes all that must work without a sysroot. */
#include <assert.h>
#include <float.h>
#include <iso646.h>
#include <limits.h>
#include <stdalign.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <stdnoreturn.h>
#include <string.h>

#include "facts.h"

long same_long(long x) { return x; }
wchar_t same_wide(wchar_t x) { return x; }
int_fast16_t same_fast(int_fast16_t x) { return x; }
size_t same_size(size_t x) { return x; }

int widened(char c) { return c; }
long long promoted(long x, unsigned y) { return (x + y) >> 1; }
unsigned long long wrapped(unsigned long x) { return x - 1; }
unsigned long long parsed(const char *text) { return strtoul(text, NULL, 16); }

int distance(void) {
  struct mixed value;
  return (int)((char *)&value.last - (char *)&value);
}

int nibbles(unsigned char byte) {
  union { unsigned char byte; struct { unsigned char first : 4, second : 4; } bits; } value;
  value.byte = byte;
  return value.bits.first;
}

int copied_length(const char *text) {
  char *copy = malloc(strlen(text) + 1);
  assert(copy != NULL);
  int length = (int)strlen(strcpy(copy, text));
  free(copy);
  return length;
}
