/* `rand` gives the C library's own sequence, with or without a seed, and `time` gives the present. */
#include <stdint.h>
#include <stdlib.h>
#include <time.h>

static time_t stamp(time_t *copy) { return time(copy); }

static uint64_t draw(uint64_t hash, int count) {
  for (int i = 0; i < count; i++) hash = hash * 31 + (uint64_t)rand();
  return hash;
}

uint64_t run(uint32_t seed) {
  static const unsigned edges[] = {0, 1, 0x7fffffff, 0x80000000, 0x80000001, 0xfffffffe, 0xffffffff};
  uint64_t hash = draw(0, 5);
  srand(seed < 7 ? edges[seed] : seed * 2654435761u);
  hash = draw(hash, 70);

  time_t copy = 0, first = time(NULL), second = stamp(seed % 2 ? &copy : NULL);
  hash = hash * 2 + (first > 1700000000 && first < 1700000000 + 100 * 366 * 86400ll);
  hash = hash * 2 + (second >= first && second < first + 60);
  hash = hash * 2 + (copy == second);
  time(&copy);
  return hash * 2 + (copy >= second);
}
