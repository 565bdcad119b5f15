#include <vendor.h>
#define WIDTH 1
#include "width.h"
#define WIDTH 2
#include "width.h"
#include <stdlib.h>
#include <string.h>
#include <vendor.h>

#if defined(__GNUC__) && __GNUC__ >= 5 /* clang says 4 */
#define LANES 8
#else
#define LANES 2
#endif

void fill(unsigned *out) {
  for (int i = 0; i < LANES; i++) out[i] = 1;
}

unsigned run(void) {
  unsigned *t = malloc(LANES * sizeof *t);
  fill(t);
  unsigned r = t[0];
  free(t);
  return r;
}

#ifdef __clang__
#define MAJOR __clang_major__
#else
#define MAJOR 0
#endif
#define VALUES \
  {LANES, forced, VENDOR, NARROW, WIDE, MAJOR, __GNUC_MINOR__, sizeof __VERSION__, __STDC_VERSION__}

long in_c(int which) { return (long[])VALUES[which]; }
long in_rust(int which) { return (long[])VALUES[which]; }
