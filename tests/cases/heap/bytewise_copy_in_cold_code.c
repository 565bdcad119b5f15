/* A struct with pointers may be copied a byte at a time. */
#include <stdint.h>
#include <stdlib.h>
struct node {
  struct node *next;
  uint8_t *at;
  uint8_t text[64];
};
static void copy(struct node *to, const struct node *from) {
  for (size_t i = 0; i < sizeof *to; i++) ((char *)to)[i] = ((const char *)from)[i];
}
uint64_t run(uint32_t seed) {
  struct node *head = NULL;
  for (uint32_t i = 0; i < 16; i++) {
    struct node *n = calloc(1, sizeof *n);
    if (!n) abort();
    if (seed == 999 && head) copy(n, head);
    n->text[i] = (uint8_t)(seed + i), n->next = head, head = n;
  }
  uint64_t sum = 0;
  for (int round = 0; round < 1000; round++)
    for (struct node *n = head; n; n = n->next)
      for (n->at = n->text; n->at != n->text + 64; n->at++) sum = sum * 3 + *n->at;
  while (head) {
    struct node *n = head;
    head = n->next;
    free(n);
  }
  return sum;
}
