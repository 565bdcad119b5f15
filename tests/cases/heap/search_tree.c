/* A search tree with parent pointers and owned keys: built, walked in order and freed. */
#include <stdint.h>
#include <stdlib.h>
struct node {
  struct node *left, *right, *parent;
  char *key;
  int hits;
};
static int cmp(const char *a, const char *b) {
  while (*a && *a == *b) {
    a++;
    b++;
  }
  return (unsigned char)*a - (unsigned char)*b;
}
static char *mk(uint32_t x) {
  char *s = malloc(8);
  for (int i = 0; i < 7; i++) {
    s[i] = 'a' + (x & 3);
    x >>= 2;
  }
  s[7] = 0;
  return s;
}
uint64_t run(uint32_t seed) {
  struct node *root = 0;
  uint32_t r = seed * 2654435761u + 1;
  uint64_t h = 0;
  for (int i = 0; i < 20000; i++) {
    r = r * 1664525u + 1013904223u;
    char *key = mk((r >> 12) % 1500);
    struct node *p = 0, *n = root;
    int c = 0;
    while (n && (c = cmp(key, n->key))) {
      p = n;
      n = c < 0 ? n->left : n->right;
    }
    if (n) {
      n->hits++;
      free(key);
      continue;
    }
    n = calloc(1, sizeof *n);
    n->key = key;
    n->parent = p;
    if (!p)
      root = n;
    else if (c < 0)
      p->left = n;
    else
      p->right = n;
  }
  for (int k = 0; k < 100; k++) {
    struct node *n = root;
    while (n->left) n = n->left;
    while (n) {
      h = h * 31 + n->hits + n->key[k % 7];
      if (n->right) {
        n = n->right;
        while (n->left) n = n->left;
      } else {
        while (n->parent && n->parent->right == n) n = n->parent;
        n = n->parent;
      }
    }
  }
  struct node *n = root;
  while (n) {
    if (n->left) {
      struct node *l = n->left;
      n->left = 0;
      n = l;
    } else if (n->right) {
      struct node *l = n->right;
      n->right = 0;
      n = l;
    } else {
      struct node *p = n->parent;
      free(n->key);
      free(n);
      n = p;
    }
  }
  return h;
}
