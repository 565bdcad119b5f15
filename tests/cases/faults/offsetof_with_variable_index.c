/* A record with a flexible array is allocated with offsetof of the element just past its last. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
struct path { uint8_t depth; uint32_t step[]; };
static uint64_t plain(uint32_t seed) {
  unsigned n = seed % 7 + 1;
  struct path *p = malloc(offsetof(struct path, step[n]));
  p->depth = (uint8_t)n;
  for (unsigned i = 0; i < n; i++) p->step[i] = seed * 31 + i;
  uint64_t h = 0;
  for (unsigned i = p->depth; i--;) h = h * 1009 + p->step[i];
  free(p);
  return h;
}

struct sheet {
  char name[3];
  struct { short count; union { struct { char mark; double cells[4][5]; } rows[6]; int raw[9]; }; };
};
#define BY_HAND(type, member) ((size_t) & ((type *)0)->member)
static uint64_t others(uint32_t seed) {
  int i = seed % 6, j = seed % 4;
  unsigned char k = seed % 5;
  struct sheet *none = 0;
  uint64_t h = offsetof(struct sheet, rows[i].cells[j][k]);
  h = h * 1009 + offsetof(__typeof__(*none), raw[j++]);
  h = h * 1009 + offsetof(struct sheet, rows[(j++, 2)].mark);
  h = h * 1009 + BY_HAND(struct sheet, rows[i].cells[1][k]) + BY_HAND(struct path, step[j]);
  return h + j;
}

uint64_t run(uint32_t seed) { return plain(seed) * 31 + others(seed); }
