#include <stdint.h>
#include <stdlib.h>
#include <string.h>
typedef struct {
  char tag;
  int v;
  char flag;
} item;
typedef struct {
  item it[4];
} tab;
int index_of(const tab *t, const item *i) { return i - t->it; }
int contains(const item *a, size_t n, const item *p) { return p >= a && p < a + n; }
int byte_offset(const tab *t, const item *i) { return (const char *)&i->flag - (const char *)t; }

typedef struct {
  char tag;
  char *name;
  char flag;
} named;
int position(const named *all, const named *one) { return one - all + all[1].tag; }
void forget(named *one) { free(one->name); }
