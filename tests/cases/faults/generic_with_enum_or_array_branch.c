/* A generic selection has branches for enums, arrays, functions and tags that a block hides. */
#include <stdint.h>

enum colour { RED, GREEN };
#define WEIGHT(x) _Generic((x), enum colour: 2, double: 3, default: 5)

static uint64_t plain(uint32_t seed) {
  enum colour c = seed & 1;
  return seed * WEIGHT(c) + WEIGHT(0.5) + WEIGHT((long)seed);
}

struct outer { enum inner { INSIDE = -1 } kind; };
struct tag { int a; };
typedef struct { int a; } untagged;
typedef int row[3];
static int one(int x) { return x; }
static void nothing(void) {}
static const char *print(const char *format, ...) { return format; }

#define KIND(x)                                                                                    \
  _Generic((x), enum colour: s + 1, enum inner: s + 2, int (*)[3]: s + 3, int (*)[4]: s + 4,      \
           const row *: s + 5, int (*)(int): s + 6, void (*)(void): s + 7, int *: s + 8,           \
           const char *(*)(const char *, ...): s + 9, struct tag: s + 10, untagged *: s + 11,      \
           int (**const *)[2][5]: s + 12, char *restrict *: s + 13, int (*(*)(long))[2]: s + 14,   \
           unsigned long long: s + 15, default: s)

static uint64_t kinds(int parameter[3], uint32_t s) {
  int three[3], four[4], grid[2][3];
  const row fixed = {0};
  struct tag outside = {0};
  int (**const deep)[2][5] = 0;
  char *restrict text = 0, *loose = 0;
  int (*(*maker)(long))[2] = 0;
  uint32_t found[] = {
      KIND((enum colour)0), KIND(0u), KIND(0), KIND(&three), KIND(&four), KIND(grid), KIND(&fixed),
      KIND(fixed), KIND(one), KIND(&nothing), KIND(three), KIND(parameter), KIND(&parameter), KIND(print),
      KIND(outside), KIND((untagged *)0), KIND(&deep), KIND(&text), KIND(&loose), KIND(maker), KIND(0ull),
  };
  uint64_t h = 0;
  for (unsigned i = 0; i < sizeof found / sizeof *found; i++) h = h * 17 + found[i];
  {
    struct tag { char b; } inside = {0};
    typedef long row[3];
    h = h * 289 + KIND(outside) * 17 + KIND(inside) + KIND(&fixed) * 1000;
  }
  return h * 17 + KIND(outside) + _Generic(s, __typeof__(*found): 4, default: 5);
}

uint64_t run(uint32_t seed) { return plain(seed) * 31 + kinds(0, seed); }
