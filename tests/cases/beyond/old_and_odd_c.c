/* Forms that are rare but valid keep their meaning. */
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

static uint64_t mix(uint64_t h, uint64_t v) { return (h ^ h >> 29) * 1099511628211u ^ v; }

#define EACH(i, n) for (; i < n;)
#define SPAN(a, b) [a ... b]
enum wide { HUGE_ONE = 0x100000000, TOP = 0x80000000u };
enum { HIGH_BIT = 0xffffffffu };
struct hooks { void *(*get)(size_t); void (*put)(void *); int (*other)(int); };
struct base { int (*act)(int); };
struct derived { int (*act)(int); int more; };

static int old(a, b, c) char a; float b; short *c; { return a + b + *c; }
static int rows(int m[][3], int v[static 2]) { int **p = &v; m++; return m[0][1] + (*p)[1] + *(v + 1) + sizeof *m; }
static int increment(int v) { return v + 1; }
static int negate(int v) { return -v; }
static int take(va_list *list) { return va_arg(*list, int); }
static int total(int n, ...) { va_list l; int s = 0; va_start(l, n); while (n--) s += take(&l); va_end(l); return s; }
static void install(int (**slot)(int), int (*f)(int)) { *slot = f; }
int tentative;
int tentative;

static unsigned duff(const uint8_t *p, int n)
{
    unsigned sum = 0;
    int rounds = (n + 3) / 4;
    switch (n % 4) {
    case 0: do { sum = sum * 3 + *p++;
    case 3: sum = sum * 5 + *p++;
    case 2: sum = sum * 7 + *p++;
    case 1: sum = sum * 9 + *p++;
        } while (--rounds > 0);
    }
    return sum;
}

uint64_t run(uint32_t seed)
{
    uint64_t h = seed;
    short s = seed;
    int m[2][3] = {1, 2, 3, 4, 5, 6}, i = 0, spans[5] = {SPAN(1, 3) = 8};
    uint8_t *scratch = __builtin_alloca(16);
    struct hooks hooks = {malloc, free, increment};
    struct derived d = {negate, 1};
    struct base b = {increment};

    EACH(i, 16) scratch[i] = i * seed, i++;
    h = mix(h, duff(scratch, 1 + seed % 15));
    h = mix(h, old(seed * 9, 1.5, &s) + rows(m, m[1]) + spans[seed % 5]);
    h = mix(mix(h, HUGE_ONE + TOP), HIGH_BIT);
    h = mix(h, '\377' + 'ab' + L'\x3b1' + u"\U0001F600"[seed % 3] + U"é"[0]);
    hooks.put(hooks.get(4));
    if (seed & 1) install(&hooks.other, negate);
    h = mix(h, hooks.other(seed) + (seed & 2 ? &b : (struct base *)&d)->act(3));
    h = mix(h, total(3, 1, seed, 3) + total(0) + tentative++);
    __asm__ volatile("" : "+r"(i) : : "memory");
    __asm__("" : "=r"(i) : "0"(i + 1));
    if (sizeof(int) == 2) h += (long double)*(int *)h;
    h = mix(h, 0 && system("never") ? 1 : __builtin_constant_p(4) + __builtin_types_compatible_p(int, long));
    for (int n = 1; n < 5; n++) {
        int row[n][2];
        if (n == 2) continue;
        row[n - 1][1] = n;
        h = mix(h, row[n - 1][1] + sizeof row);
        if (n == seed % 8) return h;
    }
    return mix(h, i);
}
