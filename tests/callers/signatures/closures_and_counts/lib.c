#include <stdlib.h>
typedef struct {
  int (*rd)(void *);
  void *u;
} io;
int io_next(const io *i) { return i->rd(i->u); }
typedef struct {
  int refs;
} obj;
obj *obj_new(void) {
  obj *o = malloc(sizeof *o);
  o->refs = 1;
  return o;
}
void obj_retain(obj *o) { o->refs++; }
void obj_release(obj *o) {
  if (--o->refs == 0) free(o);
}
