#include <stddef.h>
typedef struct { float re, im; } cpx;
void scale(cpx *z, size_t n, float g) {
  float *f = (float *)z;
  for (size_t i = 0; i < 2 * n; i++) f[i] *= g;
}
void shift(cpx *z, int by) {
  float *f = (float *)z;
  for (int i = 0; i < 2; i++) f[i] += by;
}
