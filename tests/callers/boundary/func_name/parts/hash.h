static inline unsigned hash(const char *text) {
  unsigned sum = 0;
  while (*text) sum = sum * 31 + *text++;
  return sum;
}
static inline unsigned header(void) { return hash(__FILE__); }
