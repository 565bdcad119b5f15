#include <stddef.h>
#include <string.h>
char *put_rev(char *end, unsigned v) {
  do *--end = '0' + v % 10;
  while (v /= 10);
  return end;
}
char *put_negative(char *end, unsigned v) {
  end = put_rev(end, v);
  *--end = '-';
  return end;
}
void accumulate(int *x, int n) { for (int i = 0; i < n; i++) x[i] += x[i - 1]; }
void copy_match(char *op, size_t dist, size_t n) {
  const char *from = op - dist;
  while (n--) *op++ = *from++;
}
int before(const void *p) { return p ? ((const unsigned char *)p)[-1] : -1; }
int trimmed(const char *start, const char *end) {
  while (end > start && end[-1] == ' ') end--;
  return end - start;
}
int strided(const int *x, int n, int stride) {
  int total = 0;
  for (int i = 0; i < n; i++) total += x[i * stride];
  return total;
}

/* These step back only where they have been. */
void prefix_sums(int *x, int n) { for (int i = 0; i < n; i++) if (i > 0) x[i] += x[i - 1]; }
void expand(char *op, const char *code) {
  for (; *code; code++) {
    if (*code == '<') *op = op[-1];
    else *op = *code;
    op++;
  }
}
char last(const char *s) {
  while (*s) s++;
  return s[-1];
}
