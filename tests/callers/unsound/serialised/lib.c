#include <stdlib.h>
#include <string.h>

static int *volatile last;
void set(int v) {
  free(last);
  int *p = malloc(sizeof *p);
  *p = v;
  last = p;
}

/* Both halves change it. */
static long total;
static void c_add(void) { total++; }
long add_twice(void) {
  c_add();
  return ++total;
}

/* Only the translated half does, in memory that it shares with C. */
static char *name;
int rename_to(int v) {
  char *old = name;
  name = malloc(1000);
  free(old);
  memset(name, v, 1000);
  return name[999];
}

void notify(void);
static int depth;
static int c_nested(void) {
  if (++depth < 3) notify();
  return depth;
}
int nested(void) { return c_nested(); }

/* Never written, so it needs no lock. */
static int TABLE[2] = {4, 5};
static int c_look_up(int i) {
  notify();
  return TABLE[i & 1];
}
int look_up(int i) { return c_look_up(i); }

/* A function that takes the lock keeps its name and every kind of signature. */
struct lock { int turns; };
struct lock *lock(void) {
  struct lock *it = calloc(1, sizeof *it);
  it->turns = (int)add_twice();
  return it;
}
void drop(struct lock *it) {
  c_add();
  free(it);
}
const int *pick(const int *items, int _lock) {
  c_add();
  return items + _lock;
}
