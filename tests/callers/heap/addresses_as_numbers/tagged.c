#include <stdint.h>
#include <stdlib.h>

struct number { uintptr_t word; };

struct number *number_new(int value) {
  struct number *it = malloc(sizeof *it);
  int *large = value > 99 ? malloc(sizeof *large) : NULL;
  if (!it || (value > 99 && !large)) abort();
  if (large) *large = value;
  it->word = large ? (uintptr_t)large : (uintptr_t)value << 1 | 1;
  return it;
}

int number_value(const struct number *it) { return it->word & 1 ? (int)(it->word >> 1) : *(int *)it->word; }
