#include <stdlib.h>

typedef struct node { struct node *child[2]; void *key; int hits; } node;
typedef struct { node *root; } tree;

node *tree_insert(tree *t, void *key) {
  node **slot = &t->root;
  while (*slot) {
    int order = *(int *)key - *(int *)(*slot)->key;
    if (order == 0) return (*slot)->hits++, *slot;
    slot = &(*slot)->child[order > 0];
  }
  *slot = calloc(1, sizeof **slot);
  (*slot)->key = key;
  return *slot;
}

void update_each(int *items, size_t count, void (*update)(int *)) {
  for (size_t i = 0; i < count; i++) update(&items[i]);
}
