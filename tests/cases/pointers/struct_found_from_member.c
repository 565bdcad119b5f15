/* A pointer to a member that is a number leads back to its struct, here or in a callee. */
#include <stddef.h>
#include <stdint.h>

struct node { uint32_t before, link, after; };
struct text { uint32_t length; char bytes[12]; };
struct event { uint8_t kind; int x, y; };

static uint32_t around(uint32_t *link) {
  struct node *node = (struct node *)((char *)link - offsetof(struct node, link));
  return node->before + node->after;
}

static uint32_t length_of(char *bytes) {
  return ((struct text *)(bytes - offsetof(struct text, bytes)))->length;
}

static int height(const uint8_t *kind) { return *kind == 1 ? ((const struct event *)kind)->y : 0; }
static int dispatch(const uint8_t *kind) { return height(kind); }

uint64_t run(uint32_t seed) {
  struct node node = {seed, 2, 3};
  struct text text = {seed + 1, "abc"};
  struct event events[2] = {{1, 2, 3}, {1, 4, 5}};
  return around(&node.link) + 256 * length_of(text.bytes) + 65536 * dispatch(&events[seed & 1].kind);
}
