int lanes(void) {
#ifdef __AVX2__
  return 8;
#else
  return 2;
#endif
}
int twice(void) { return 2 * lanes(); }
