#include "lib.h"

#include <stdlib.h>

struct adder {
  const unsigned char *reading;
  unsigned char *spare;
  size_t held;
  unsigned total;
};

adder *adder_new(void) {
  adder *a = calloc(1, sizeof(adder));
  a->spare = malloc(2);
  return a;
}

void adder_free(adder *a) {
  free(a->spare);
  free(a);
}

static void add_pair(adder *a) { a->total += a->reading[0] * 256 + a->reading[1]; }

unsigned add(adder *a, source *s) {
  while (s->used < s->size) {
    if (a->held == 0 && s->size - s->used >= 2) {
      a->reading = s->input + s->used;
      s->used += 2;
    } else {
      a->spare[a->held++] = s->input[s->used++];
      if (a->held < 2) continue;
      a->reading = a->spare;
      a->held = 0;
    }
    add_pair(a);
  }
  return a->total;
}

unsigned last_high_byte(const adder *a) { return a->reading[0]; }
