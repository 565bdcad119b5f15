static const char END[] = "end";

static inline const int *sentinel(void) {
  static const int value = 7;
  return &value;
}
