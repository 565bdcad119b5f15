#include "tree.h"
#include <stdlib.h>

struct node {
  node *left, *right, *parent;
  uint32_t key, total;
};

struct tree { node *root; };

tree *tree_new(void) { return calloc(1, sizeof(tree)); }

void tree_free(tree *t) {
  while (t->root) tree_remove(t, t->root);
  free(t);
}

node *tree_insert(tree *t, uint32_t key) {
  node *parent = NULL, *n = t->root;
  while (n && n->key != key) {
    parent = n;
    n = key < n->key ? n->left : n->right;
  }
  if (n) return n;
  n = calloc(1, sizeof *n);
  n->key = key;
  n->parent = parent;
  if (!parent) t->root = n;
  else if (key < parent->key) parent->left = n;
  else parent->right = n;
  return n;
}

node *tree_find(tree *t, uint32_t key) {
  node *n = t->root;
  while (n && n->key != key) n = key < n->key ? n->left : n->right;
  return n;
}

static void replace(tree *t, node *old, node *with) {
  if (!old->parent) t->root = with;
  else if (old->parent->left == old) old->parent->left = with;
  else old->parent->right = with;
  if (with) with->parent = old->parent;
}

void tree_remove(tree *t, node *n) {
  if (n->left && n->right) {
    node *next = n->right;
    while (next->left) next = next->left;
    replace(t, next, next->right);
    next->left = n->left;
    next->right = n->right;
    next->left->parent = next;
    if (next->right) next->right->parent = next;
    replace(t, n, next);
  } else {
    replace(t, n, n->left ? n->left : n->right);
  }
  free(n);
}

uint32_t node_add(node *n, uint32_t amount) { return n->total += amount; }
