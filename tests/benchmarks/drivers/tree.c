/* The twin of tree.rs. */
#include "data.h"
#include "tree.h"

uint64_t run(uint32_t seed) {
  tree *t = tree_new();
  uint64_t digest = 0;
  for (uint32_t round = 0; round < 40000; round++) {
    uint32_t key = next_random(&seed) >> 12;
    node *n = round % 4 == 0 ? tree_insert(t, key) : tree_find(t, key);
    if (!n) continue;
    digest = digest * 31 ^ node_add(n, round);
    if (round % 4 == 3) tree_remove(t, n);
  }
  tree_free(t);
  return digest;
}
