/* An API that references cannot describe: nodes of a tree, kept arguments and callbacks. */
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

typedef int (*order)(const void *, const void *);
typedef struct node { struct node *parent, *child[2]; void *key; int hits; } node;
typedef struct { node *root; order compare; void (*dispose)(void *); } tree;

tree *tree_new(order compare, void (*dispose)(void *))
{
    tree *t = malloc(sizeof *t);
    *t = (tree){NULL, compare, dispose};
    return t;
}

node *tree_insert(tree *t, void *key)
{
    node **slot = &t->root, *parent = NULL;
    for (int side; *slot; slot = &parent->child[side > 0]) {
        parent = *slot;
        if ((side = t->compare(key, parent->key)) == 0) return parent->hits++, parent;
    }
    *slot = calloc(1, sizeof **slot);
    (*slot)->parent = parent;
    (*slot)->key = key;
    return *slot;
}

node *node_parent(node *n) { return n->parent; }
int node_depth(const node *n) { return n->parent ? node_depth(n->parent) + 1 : 0; }
int node_has(const node *n, const void *key) { return n->key == key; }

static void prune(tree *t, node *n)
{
    if (!n) return;
    prune(t, n->child[0]);
    if (t->dispose) t->dispose(n->key);
    prune(t, n->child[1]);
    free(n);
}

void tree_free(tree *t) { prune(t, t->root); free(t); }

/* The caller may write a global that the library never does. */
int *shared_limit(int which)
{
    static int limits[2] = {3, 4};
    static int *chosen;
    return chosen = &limits[which];
}

/* A string with its length before it. */
char *counted_new(const char *text)
{
    char *memory = malloc(strlen(text) + 2);
    memory[0] = (char)strlen(text);
    return strcpy(memory + 1, text);
}

int counted_length(const char *text) { return text[-1]; }
void counted_free(char *text) { free(text - 1); }

void *twice(void *(*allocate)(size_t), char letter)
{
    return memset(allocate(2), letter, 2);
}
