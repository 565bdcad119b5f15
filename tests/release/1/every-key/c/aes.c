int aes_sum(const unsigned char *start, const unsigned char *cursor, int count) {
  int total = 0;
  for (; cursor < start + 2 * count; cursor++) total += *cursor;
  return total;
}
