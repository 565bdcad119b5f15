#include <stdint.h>
#include <stdlib.h>

struct counter { int value; };

uintptr_t counter_open(int start) {
  struct counter *it = malloc(sizeof *it);
  if (it) it->value = start;
  return (uintptr_t)it;
}

int counter_next(uintptr_t ticket) { return ((struct counter *)ticket)->value++; }

void counter_close(uintptr_t ticket) { free((void *)ticket); }
