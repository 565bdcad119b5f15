#include <stdlib.h>
/* One struct and two helpers serve functions that do different things with their pointers. */
struct view { int *at; };
static int first(struct view *v) { return *v->at; }
static int visit(int *item, int clears) {
  int old = *item;
  if (clears) *item = 0;
  return old;
}
int peek(int *one) {
  struct view v = {one};
  return first(&v);
}
int look(int *one) { return visit(one, 0); }

int take(int *one) { return visit(one, 1); }
int fill(int n) {
  struct view v = {calloc(n, sizeof(int))};
  for (int i = 0; i < n; i++) v.at[i] = n - i;
  int result = first(&v);
  free(v.at);
  return result;
}
