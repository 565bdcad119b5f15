/* Objects in typed pools, in each place where Rust's order of evaluation or its borrows could differ. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
struct span { int16_t low, high; };
struct node {
  struct node *next, *links[2];
  struct span span;
  struct span *pair;
  uint32_t counts[4];
  uint32_t value;
};
static struct node *ring;
static uint32_t calls;

static struct node *make(uint32_t value) {
  struct node *node = calloc(1, sizeof *node);
  if (!node) abort();
  node->value = value;
  node->pair = calloc(3, sizeof *node->pair);
  node->next = ring ? ring->next : node;
  if (ring) ring->next = node;
  return ring = node;
}
/* The pool grows, and so moves, while an expression that uses it is under way. */
static uint32_t grow(void) { return make(++calls)->value; }
static struct node *newest(void) {
  grow();
  return ring;
}
static void release(void *node) { free(node); }
static int sum(const struct span *from, const struct span *end) {
  int total = 0;
  for (; from != end; from++) total += from->low - from->high;
  return total + from[-1].low;
}

uint64_t run(uint32_t seed) {
  struct node *first = make(seed), *second = make(seed * 3);
  uint64_t h = 0;
  for (uint32_t i = 0; i < 20 + seed; i++) {
    first->links[i & 1] = newest();
    first->links[i & 1]->links[second->value & 1] = second;
    first->counts[grow() & 3] += i;
    first->counts[first->counts[0] & 3] ^= second->counts[1];
    h = h * 31 + second->counts[grow() & 3] + (first->links[1] == newest());
    newest()->span.high = (int16_t)i;
    second->value = first->value + grow();
    second->pair[i % 3] = ring->next->next->span;
    first->pair[second->value % 3].low = (int16_t)grow();
    switch (second->value & 3) {
    case 0: second->value++; break;
    case 1: grow(); break;
    }
    h += second->value + (uint64_t)sum(first->pair, first->pair + 3);
  }
  struct node copy = *first;
  memset(first, 0, sizeof *first);
  h += first->value + (first->next == NULL);
  *first = copy;
  first->span = (struct span){1, 2};
  for (struct node *node = ring->next, *next; node; node = next) {
    next = node == ring ? NULL : node->next;
    h = h * 7 + node->value + node->counts[2] + (uint64_t)(node->span.high + node->pair[2].high);
    free(node->pair);
    release(node);
  }
  release(NULL);
  ring = NULL;
  return h;
}
