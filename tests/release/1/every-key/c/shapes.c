#include <stdlib.h>

typedef struct { int first, second; } pair;
struct bytes { unsigned char *elt; unsigned long len; };
typedef struct { int *values; } owner;
typedef struct { const struct bytes *inner; } holder;
typedef struct { char tag; union { int small; long large; }; } item;

int add(pair p) { return p.first + p.second; }
int last(struct bytes b) { return b.elt[b.len - 1]; }
int length(holder h) { return (int)h.inner->len; }
long value(item i) { return i.tag == 0 ? i.small : i.tag == 1 ? i.large : -1; }

owner make(int first) {
  owner o = {malloc(2 * sizeof(int))};
  o.values[0] = o.values[1] = first;
  return o;
}
