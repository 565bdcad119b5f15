#include "lib.h"

struct curve { const int *points; };

static const int squares[] = {0, 1, 4, 9};
static const struct curve square = {squares + 1};

const struct curve *curve_square(void) { return &square; }
int curve_at(const struct curve *curve, int x) { return curve->points ? curve->points[x] : -1; }
