#include "contexts.h"
#include <stdlib.h>

uint32_t counter_add(counter *c, uint32_t amount) { return c->total += amount; }

#define BINS 16

struct tally { uint32_t *bins; };

tally *tally_new(void) {
  tally *t = malloc(sizeof *t);
  t->bins = calloc(BINS, sizeof *t->bins);
  return t;
}

void tally_free(tally *t) {
  free(t->bins);
  free(t);
}

uint32_t tally_add(tally *t, uint32_t amount) { return t->bins[amount % BINS] += amount; }
