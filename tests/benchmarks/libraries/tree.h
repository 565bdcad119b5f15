/* A search tree whose nodes the caller holds. */
#pragma once
#include <stdint.h>

typedef struct tree tree;
typedef struct node node;

tree *tree_new(void);
void tree_free(tree *t);
/* Gives the key's node, which is new if there was none. */
node *tree_insert(tree *t, uint32_t key);
node *tree_find(tree *t, uint32_t key);
void tree_remove(tree *t, node *n);
/* Gives the node's total. */
uint32_t node_add(node *n, uint32_t amount);
