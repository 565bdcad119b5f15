#include <limit.h>
#ifndef LEVEL
#define LEVEL 1
#endif
enum colour { RED, GREEN };
struct pair { char a; int b; };
#define VALUES {LEVEL, LIMIT, (char)200, sizeof(enum colour), sizeof(struct pair)}

int value_in_c(int which) { return (int[])VALUES[which]; }
int value_in_rust(int which) { return (int[])VALUES[which]; }

double fused_in_c(double a, double b, double c) { return a * b + c; }
double cancelled_in_c(double a, double b) { return a + b - a; }
