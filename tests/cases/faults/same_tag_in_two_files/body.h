#include "shared.h"
struct state { NUMBER value; };
struct item { NUMBER key; };
struct list { struct item *items; };

uint64_t NAME(struct box *box, uint32_t seed) {
  static struct state states[4] = {{1}, {2}, {3}, {4}};
  struct item items[3] = {{5}, {(NUMBER)(seed * 99991)}, {7}};
  struct list list = {items};
  box->at = box->pair[0] = box->pair[1] = states;
  box->indirect = &box->at;
  uint64_t h = (++list.items)->key + box->at++->value;
  box->pair[1] += seed % 4;
  struct state **both = box->pair;
  h = h * 7 + (++*box->indirect)->value + both[1]->value * 3;
  h = h * 7 + (box->at - box->pair[0]);
  return h * 7 + (--box->at)[1].value;
}
