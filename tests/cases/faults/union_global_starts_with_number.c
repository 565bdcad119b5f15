/* A global's union with pointers may be initialised through a member that has numbers, as Lua's dummynode is. */
#include <stdint.h>
union value {
  void *p;
  long n;
};
union node {
  struct {
    union value v;
    uint8_t tag;
    int next;
  } u;
  struct {
    union value v;
    uint8_t tag;
  } plain;
};
static const union node empty = {{{0}, 16, 0}};
static uint64_t plain(uint32_t seed) {
  const union node *n = &empty;
  return seed + n->plain.tag + (n->u.v.p != 0);
}

static const char text[] = "text";
struct entry { uint8_t kind; union { const char *name; int64_t number; double real; } as; };
static const struct entry entries[] = {{0, {text + 1}}, {1, {.number = 1}}, {2, {.real = 2.5}}, {1, {.number = -7}}};
static union mixed {
  struct { long count; const char *name; } s;
  void *pair[2];
} changing = {{2, text}};

static uint64_t value_of(struct entry e) {
  return e.kind == 0 ? (uint64_t)*e.as.name : e.kind == 1 ? (uint64_t)e.as.number : (uint64_t)(e.as.real * 2);
}
static uint64_t others(uint32_t seed) {
  union node copy = empty;
  union mixed before = changing;
  changing.s.count += seed;
  if (seed % 8 == 7) changing = (union mixed){{1, "other"}};
  return value_of(entries[seed % 4]) + copy.plain.tag + before.s.count * before.s.name[1] + changing.s.count +
         (entries[seed % 4].as.number != 0);
}

uint64_t run(uint32_t seed) { return plain(seed) * 31 + others(seed); }
