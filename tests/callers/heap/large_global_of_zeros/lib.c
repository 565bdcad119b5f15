static unsigned char arena[256 << 20];
int poke(unsigned at) { return ++arena[at]; }

/* Its first page ends inside a struct. */
static struct {
  int first, middle, last;
} records[4 << 20], one = {1, 2, 3};
int sum_of_copy(unsigned at) {
  records[at] = one;
  const int *middle = &records[at].middle;
  return records[at].first + *middle + records[at].last + records[at + 1].first;
}
