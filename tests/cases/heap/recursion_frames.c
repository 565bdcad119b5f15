/* Deep recursion over a list fits the main thread's stack, in a debug build too. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
typedef struct n {
  struct n *next;
  int v;
} node;
static uint64_t sum(node *n) {
  if (!n) return 0;
  uint64_t r = sum(n->next);
  r = r * 3 + n->v;
  free(n);
  return r;
}
uint64_t run(uint32_t s) {
  node *h = 0;
  for (int i = 0; i < 25000; i++) {
    node *n = malloc(sizeof *n);
    n->v = i + s;
    n->next = h;
    h = n;
  }
  return sum(h);
}
