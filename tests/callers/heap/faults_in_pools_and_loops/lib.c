#include <stdlib.h>
struct node { struct node *next, *back; char *key; int value; };

static struct node *make(struct node *next) {
  struct node *node = calloc(1, sizeof *node);
  node->key = calloc(6, 1);
  node->next = next;
  if (next) next->back = node;
  return node;
}

int in_pools(int fault) {
  struct node *first = make(make(NULL)), *second = first->next;
  int sum = 0;
  if (fault == 1 || fault == 2) free(second);
  if (fault == 1) make(NULL);
  if (fault == 2) free(first->next);
  if (fault == 3) second = second->next;
  if (fault == 4) free(second->key + 1);
  if (fault == 5) free(second->key);
  char *key = second->back->next->key;
  for (int i = fault == 6 ? -1 : 0; i < (fault == 7 ? 7 : 6); i++) sum += key[i];
  return sum;
}

static short *buffers[2];

int in_loops(int fault, unsigned count) {
  int sum = 0;
  for (int i = 0; i < 2; i++) buffers[i] = calloc(count, sizeof(short));
  short *to = buffers[0], *from = buffers[1];
  if (fault == 1) free(to);
  if (fault == 2) free(from);
  if (fault == 3) to++;
  if (fault == 4) from--;
  for (unsigned i = 0; i < count; i++) *to++ = *from++ + 1;
  to = buffers[0];
  for (unsigned i = 0; i < count + (fault == 5); i++) sum += to[i];
  return sum;
}
