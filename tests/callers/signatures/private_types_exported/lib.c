#include <stdlib.h>

typedef struct { int a, b; } scratch;
static int total(scratch *s) { return s->a + s->b; }
int add(int a, int b) { scratch s = { a, b }; return total(&s); }
double number(const char *text) { return strtod(text, 0); }

typedef struct { int x, y; } point;
typedef point corner;
typedef struct { corner low, high; } rectangle;
int width(const rectangle *r) { return r->high.x - r->low.x; }

typedef struct { int weight; } parcel;
int weigh(const void *item) { return ((const parcel *)item)->weight; }
