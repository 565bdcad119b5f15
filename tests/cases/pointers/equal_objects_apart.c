/* Objects that hold the same bytes still have different addresses. */
#include <stdint.h>

static int target;
static int *first = &target, *second = &target;
static const int one = 5, other = 5;
static const char word[] = "same", twin[] = "same";
static const void *chosen[2];

static int is_same(const int *a, const int *b) { return a == b; }

uint64_t run(uint32_t seed) {
  const void *all[6] = {&first, &second, &one, &other, word, twin};
  const int left = 5, right = 5;
  chosen[0] = all[seed % 6];
  chosen[1] = all[seed / 6 % 6];
  uint64_t bits = chosen[0] == chosen[1];
  bits = bits * 2 + (&first == &second);
  bits = bits * 2 + is_same(&one, seed & 1 ? &one : &other);
  return bits * 2 + is_same(&left, seed & 2 ? &left : &right);
}
