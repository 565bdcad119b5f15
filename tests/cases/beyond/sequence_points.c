/* Side effects happen in the order that C fixes, wherever lowering moves them to. */
#include <stddef.h>
#include <stdint.h>

static uint64_t mix(uint64_t h, uint64_t v) { return (h ^ h >> 29) * 1099511628211u ^ v; }

static int shared;
static int bump(int by) { return shared += by; }
static int twice(int v) { return 2 * v; }
static int *pick(int *v, int i) { shared++; return v + i; }
struct link { struct link *next; int value; };
struct pair { int a[2]; };
static struct pair make(int v) { return (struct pair){{v, v + 1}}; }

uint64_t run(uint32_t seed)
{
    uint64_t h = seed;
    int i = seed % 3, j = 0, v[8] = {1, 2, 3, 4, 5, 6, 7, 8}, *p = v;
    struct link c = {0, 3}, b = {&c, 2}, a = {&b, 1}, *at = &a;
    _Bool flag = seed & 1;
    char letter = seed * 7;
    unsigned char byte = seed * 5;
    float real = seed;

    shared = seed;
    i = twice(i++);
    h = mix(h, i);
    j = (i++, i++, i);
    v[j & 7] = i++ ? i++ : -1;
    h = mix(h, i++ && (j = i));
    shared += bump(3);
    *pick(v, 2) += 5;
    v[3] = *p++;
    v[4] = (*p++)++;
    h = mix(h, (v[0] = 3) + 1);
    at = at->next->next = &c;
    h = mix(h, at->value + (b.next == &c));
    for (j = 0; j++ < 3;) h = mix(h, j);
    for (;; j--) if (j < 1) break;
    for (j = 5;;) if (--j < 2) break;
    do { if (j == 3) continue; h = mix(h, j); } while (++j < 5);
    while (p = pick(v, j--), *p > 3 && j > 0) h = mix(h, *p);
    int counted[3] = {++j, ++j, j = 9};
    h = mix(h, counted[0] * 100 + counted[1] * 10 + counted[2]);
    switch (sizeof(short)) { case 1: h++; default: h += 2; case 2: h *= 3; case 4: if (seed & 1) break; h--; break; case 8: h = 0; }
    h = mix(h, __builtin_strlen("four"));
    h = mix(h, make(seed).a[seed & 1]);
    h = mix(h, flag--);
    h = mix(h, flag ^= 2);
    h = mix(h, flag++);
    flag += 0.5;
    letter /= 3;
    letter >>= 1;
    letter *= -0.5;
    byte /= -3;
    byte <<= 3;
    real++;
    real *= 0.1;
    i %= 3u;
    i += 0.9;
    h = mix(mix(mix(mix(h, letter), byte), flag), real * 1000);
    h = mix(h, seed & 1 ? letter : byte);
    h = mix(h, (int)(letter ?: 1.5));
    h = mix(h, (size_t)seed - 70 < (long)seed);
    h = mix(h, (p - v) / -2 + (p - v) % 3u + (-(size_t)seed >> 1));
    h = mix(h, (i < j) - (j < i) + ((i < j) << 3) + (3 >> (i < j)) + ~(i < j) + -(j > 0));
    h = mix(h, (double)(i < j) / 2 * 10);
    h = mix(h, (size_t)&((struct link *)0)->value);
    h = mix(h, (uintptr_t)(v + 5) - (uintptr_t)p);
    h = mix(h, *(int *)(uintptr_t)p);
    h = mix(h, 2[v] + (NULL == p) + (0 != (void *)p));
    for (j = 0; j < 8; j++) h = mix(h, v[j]);
    return mix(mix(h, i), shared);
}
