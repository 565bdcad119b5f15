#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#ifdef __SSE__
#include <xmmintrin.h>
int c_load(const float *p) {
  __m128 v = _mm_load_ps(p);
  return (int)_mm_cvtss_f32(_mm_mul_ps(v, v));
}
#else
typedef float vector __attribute__((vector_size(16)));
int c_load(const float *p) { return (int)(*(const vector *)p * *(const vector *)p)[0]; }
#endif

static int c_inner(const unsigned char bytes[], unsigned to) { return (uintptr_t)bytes % to; }
int c_excess(const void *p, unsigned to) { return c_inner(p, to); }

static const float TABLE[4] = {1, 1, 1, 1};
static const char ODD[1] = {1}, TEXT[17] = "sixteen or longer";
static float changing[4];
static _Alignas(32) unsigned char wide_global[3];
struct holder { char tag; _Alignas(16) float lanes[4]; };
struct leading { float lanes[4]; double more; };

#define REQUIRE(condition) if (!(condition)) return __LINE__
#ifdef __x86_64__
#define ARRAY(p) REQUIRE(c_excess(p, 16) == 0)
#define FLOATS(p) REQUIRE(c_load(p) == 1)
#else
#define ARRAY(p) (void)(p)
#define FLOATS(p) (void)(p)
#endif

static int second_half(float *p) { return c_load(p + 3); }

int run(int k) {
  float v[4] = {k}, a[1] = {k}, w[8] = {k, 0, 0, 0, k};
  unsigned char bytes[19] = {k};
  a[k - 1]++;
  changing[k - 1] = ODD[k - 1];
  FLOATS(v);
  FLOATS(w);
  FLOATS(TABLE);
  FLOATS(changing);
  ARRAY(bytes);
  ARRAY(TEXT);

  _Alignas(64) float asked[8] = {0, 0, 0, 0, k};
  struct holder holder = {1, {k}};
  REQUIRE(c_excess(asked, 64) == 0 && second_half(asked + 1) == 1);
  REQUIRE(c_excess(wide_global, 32) == 0);
  REQUIRE(c_load(holder.lanes) == 1);

  unsigned char *block = malloc(33);
  float *floats = calloc(4 * k, sizeof *floats);
  struct leading *leading = calloc(1, sizeof *leading);
  floats[0] = leading->lanes[0] = k;
  REQUIRE(c_excess(block, _Alignof(max_align_t)) == 0);
  REQUIRE(c_load(floats) == 1 && c_load(leading->lanes) == 1);
  floats = realloc(floats, 40 * sizeof *floats);
  REQUIRE(c_load(floats) == 1);
  free(block), free(floats), free(leading);
  return 0;
}

int lend(const float *p) { return c_load(p); }
