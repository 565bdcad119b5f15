int sum(const int *b, const int *e) {
  int s = 0;
  while (b != e) s += *b++;
  return s;
}
