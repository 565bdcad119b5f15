#include <stdlib.h>
#include <string.h>
char **words(const char *s) {
  char **v = malloc(3 * sizeof *v);
  v[0] = strdup(s);
  v[1] = strdup(s + 1);
  v[2] = NULL;
  return v;
}
void words_free(char **v) {
  for (char **p = v; *p; p++) free(*p);
  free(v);
}
char *duplicate(const char *s) { return strdup(s); }
void release(char *s) { free(s); }
const char *version(void) {
  static char b[8];
  b[0] = 49;
  return b;
}
