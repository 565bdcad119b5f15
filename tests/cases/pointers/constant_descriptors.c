/* Constant structs that point at tables, at strings, at nothing and at each other. */
#include <stddef.h>
#include <stdint.h>

struct table { const uint16_t *items; const char *name; int count; };
struct coder { const struct table *first, *second; struct table own; };
struct tree { const struct table *table; uint32_t sum; };

static const uint16_t primes[] = {2, 3, 5, 7, 11}, powers[] = {1, 2, 4, 8};
static const struct table whole = {primes, "whole", 5}, tail = {&primes[3], NULL, 2}, none = {0};
static const struct coder coder = {&whole, &tail, {powers, "own", 4}};

static uint32_t sum(const struct table *table, uint32_t seed) {
  uint32_t total = table->name ? table->name[seed % 3] : 0;
  for (int i = 0; table->items && i < table->count; i++) total = total * 31 + table->items[i];
  return total;
}

static void grow(struct tree *tree, uint32_t seed) { tree->sum += sum(tree->table, seed); }

uint64_t run(uint32_t seed) {
  struct tree left = {&whole, seed}, right = {coder.second, 1};
  struct table copy = tail;
  for (uint32_t i = 0; i < seed % 4; i++) grow(&left, i), grow(&right, i);
  copy.items -= seed % 3;
  uint64_t digest = left.sum * 7 + right.sum + sum(&none, seed) + sum(&coder.own, seed);
  return digest * 1000003 + sum(coder.first, seed) + sum(&copy, seed) + (tail.items - whole.items);
}
