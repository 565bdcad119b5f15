/* A struct ends in a union with a one-element array, and is allocated with room for more elements. */
#include <stdint.h>
#include <stdlib.h>

struct list {
  uint32_t count;
  union {
    uint16_t small[1];
    uint32_t large[1];
  } items;
};

static uint64_t plain(uint32_t seed) {
  struct list *l = malloc(sizeof *l + 12 * sizeof(uint16_t));
  uint64_t h = 0;
  if (!l) return 0;
  l->count = seed % 8 + 4;
  for (uint32_t i = 0; i < l->count; i++) l->items.small[i] = seed + i;
  for (uint32_t i = 0; i < l->count; i++) h = h * 3 + l->items.small[i];
  free(l);
  return h;
}

#define FILL(T, member)                                          \
  {                                                              \
    T *p = malloc(sizeof *p + 12 * sizeof p->member[0]);         \
    if (!p) return 0;                                            \
    for (uint32_t i = 0; i < n; i++) p->member[i] = seed * i;    \
    for (uint32_t i = 0; i < n; i++) h = h * 3 + p->member[i];   \
    free(p);                                                     \
  }
struct unnamed { uint8_t kind; union { uint64_t align[2]; char text[1]; }; };
struct empty { uint32_t count; union { uint16_t small[0]; uint32_t large[0]; } items; };
struct nested { uint32_t count; struct { uint32_t items[1]; } body; };
union header { double align; struct { uint8_t length; uint16_t items[1]; } s; };
struct deep { void *owner; union { void *next; union header inner; } u; };
struct bare { char text[1]; };
enum { SMALL, LARGE };
struct tagged { int tag; union { uint16_t small[1]; uint32_t large[1]; } as; };

static uint64_t sum(const struct tagged *t, uint32_t n) {
  uint64_t h = 0;
  for (uint32_t i = 0; i < n; i++) h = h * 3 + (t->tag == SMALL ? t->as.small[i] : 0);
  return h;
}
static uint64_t others(uint32_t seed) {
  uint64_t h = 0;
  uint32_t n = seed % 8 + 4;
  FILL(struct unnamed, text) FILL(struct empty, items.small) FILL(struct nested, body.items)
  FILL(union header, s.items) FILL(struct deep, u.inner.s.items) FILL(struct bare, text)
  struct tagged *t = calloc(1, sizeof *t + 12 * sizeof(uint16_t));
  if (!t) return 0;
  if (t->tag == SMALL) t->as.small[n - 1] = seed;
  h += sum(t, n);
  free(t);
  struct list local = {1, {{seed}}};
  return h + local.items.small[0];
}

uint64_t run(uint32_t seed) { return plain(seed) * 31 + others(seed); }
