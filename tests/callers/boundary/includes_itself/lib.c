#ifndef NAME
#define NAME c_one
#define V 1
#include __FILE__
#define NAME two
#define V 2
#include "lib.c"
int c_three(void) { return two() + 1; }
int run(void) { return c_one() + two() + c_three(); }
#else
int NAME(void) { return V; }
#undef NAME
#undef V
#endif
