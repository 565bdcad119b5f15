/* A table of functions is reached through a struct that is read as another one. */
#include <stdint.h>

struct adding { int (*add)(int); };
struct scaling { int (*scale)(int); };
struct adder { struct adding *table; int value; };
struct scaler { struct scaling *table; int value; };

static int plus_one(int x) { return x + 1; }
static int twice(int x) { return x * 2; }
static int apply(struct scaler *it) { return it->table->scale(it->value); }

uint64_t run(uint32_t seed) {
  struct adding adding = {plus_one};
  struct scaling scaling = {twice};
  struct adder adder = {&adding, (int)seed};
  struct scaler scaler = {&scaling, (int)seed};
  void *either = &adder;
  return (uint64_t)(apply(&scaler) * 1000 + apply(either) + apply((struct scaler *)&adder));
}
