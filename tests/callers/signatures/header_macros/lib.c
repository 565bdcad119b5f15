#include "lib.h"

int open_(stream *s, int level, const char *version, int size) {
  if (!version || version[0] != VERSION[0] || size != sizeof *s) return -1;
  s->level = level < 0 ? 6 : level;
  return 0;
}

const char *skip(const char *text, size_t count, const int *more) {
  return text + count + (more ? *more : 0);
}
