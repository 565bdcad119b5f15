#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

/* 0, or -1 if the number is out of range. It has no state, and any thread may call it. */
int parse(const char *text, long *out) {
  errno = 0;
  *out = strtol(text, NULL, 10);
  return errno == ERANGE ? -1 : 0;
}

int last_error(void) { return errno; }

int say(int n) { return fprintf(stderr, "step %d\n", n); }
