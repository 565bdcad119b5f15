/* An array that grows by one element at a time does so in amortised time. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
typedef struct n {
  struct n *parent;
  struct n **kids;
  size_t nk;
} node;
uint64_t run(uint32_t s) {
  node *r = calloc(1, sizeof *r);
  for (int i = 0; i < 20000; i++) {
    r->kids = realloc(r->kids, (r->nk + 1) * sizeof *r->kids);
    node *k = calloc(1, sizeof *k);
    k->parent = r;
    r->kids[r->nk++] = k;
  }
  uint64_t t = 0;
  for (size_t i = 0; i < r->nk; i++) {
    t += r->kids[i]->parent == r;
    free(r->kids[i]);
  }
  free(r->kids);
  free(r);
  return t;
}
