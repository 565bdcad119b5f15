/* Addresses follow C's layout, even as integers or in a callee that sees only parts of a struct. */
#include <stdint.h>

struct item { uint8_t head[3]; uint64_t wide; uint8_t tail[3]; };
struct mark { const void *at; };

static const struct item constant = {{1}, 2, {3}};

static uintptr_t address(const void *p) { return (uintptr_t)p; }
static long past_mark(struct mark *mark, const void *p) { return (const char *)p - (const char *)mark->at; }
static long past_constant(const uint8_t *p) { return p - constant.head; }
static int same(const struct item *one, const struct item *other) { return one == other; }

static uint64_t index_in_pool(uint32_t seed) {
  struct item pool[4] = {0};
  return (address(&pool[seed & 3]) - address(pool)) / sizeof *pool;
}

static uint64_t between_fields(void) {
  struct item item = {0};
  return address(item.tail) - address(item.head);
}

static uint64_t through_a_field(void) {
  struct item item = {0};
  struct mark mark = {item.head};
  return (uint64_t)past_mark(&mark, item.tail);
}

static uint64_t neighbours(void) {
  struct item one[3] = {0}, other[3] = {0};
  uint64_t count = 0;
  for (int i = 0; i < 3; i++)
    for (int j = 1; j < 3; j++) count += same(one + i, other + j) + same(other + i, one + j);
  return count;
}

uint64_t run(uint32_t seed) {
  return index_in_pool(seed) | between_fields() << 8 | through_a_field() << 16 |
         (uint64_t)past_constant(constant.tail) << 24 | neighbours() << 32;
}
