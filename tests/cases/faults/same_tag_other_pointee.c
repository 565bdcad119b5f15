/* Two structs with one tag and the same member names are different types if their pointers lead to different types. */
#include <stdint.h>
static uint32_t letters(uint32_t seed) {
  struct item { char letter; };
  struct list { struct item *items; };
  struct item items[2] = { { 1 }, { (char)seed } };
  struct list list = { items };
  return list.items[1].letter;
}
static uint32_t pairs(uint32_t seed) {
  struct item { uint32_t key, value; };
  struct list { struct item *items; };
  struct item items[3] = { { 1, 2 }, { 3, seed }, { 5, 6 } };
  struct list list = { items };
  list.items++;
  return list.items->value + list.items[1].key;
}
static uint64_t plain(uint32_t seed) { return letters(seed) * 1000 + pairs(seed); }

/* The difference may be several pointers away, behind an array, in a union, or in a callback. */
#define DEEP(name, T)                                              \
  static uint64_t name(uint32_t seed) {                            \
    struct leaf { T value; };                                      \
    struct branch { struct leaf *leaves[2]; struct branch *up; };  \
    union either { struct branch **branch; char none; };           \
    typedef struct { union either at; } tree;                      \
    struct leaf leaves[3] = {{1}, {(T)(seed * 77777)}, {3}};       \
    struct branch branch = {{leaves, leaves + 1}, 0}, *p = &branch; \
    tree t = {{&p}};                                               \
    struct leaf **all = (*t.at.branch)->leaves;                    \
    all[0] += 2;                                                   \
    return all[0]->value + branch.leaves[1]++->value + (branch.leaves[1] - leaves); \
  }
DEEP(narrow, uint8_t)
DEEP(wide, uint64_t)

static uint32_t halve(uint32_t x) { return x / 2; }
static double third(double x) { return x / 3; }
static uint64_t callbacks(uint32_t seed) {
  struct hook { uint32_t (*call)(uint32_t); } one = {halve};
  {
    struct hook { double (*call)(double); } other = {third};
    return one.call(seed) + (uint64_t)(other.call(seed) * 9);
  }
}

uint64_t run(uint32_t seed) { return plain(seed) * 31 + narrow(seed) + wide(seed) * 3 + callbacks(seed); }
