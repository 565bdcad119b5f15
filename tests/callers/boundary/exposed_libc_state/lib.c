#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

int l_set_level(int level) {
  if (level >= 0) return 0;
  errno = EINVAL;
  return -1;
}

int l_last_error(void) { return errno; }

double l_root(double x) { return sqrt(x); }

double l_read(const char *text, size_t size) { return strtod(text, NULL); }

int l_upper(int c) { return isalpha(c) ? toupper(c) : 0; }

void l_show(int n) { printf("%d %.1f %'d", n, n / 4.0, n * 1000); }

void l_finish(int status) {
  fputs("bye", stdout);
  exit(status);
}
