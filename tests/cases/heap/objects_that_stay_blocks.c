/* Each list has one use that a typed pool could not serve. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#define LIST(name, more, size)                              \
  struct name { struct name *next, *back; uint32_t value; more }; \
  static struct name *name(uint32_t seed) {                 \
    struct name *head = NULL;                               \
    for (uint32_t i = 0; i < 4; i++) {                      \
      struct name *node = calloc(1, size);                  \
      node->next = head;                                    \
      node->value = seed + i;                               \
      if (head) head->back = node;                          \
      head = node;                                          \
    }                                                       \
    return head;                                            \
  }                                                         \
  static uint64_t end_##name(struct name *head) {           \
    uint64_t h = 0;                                         \
    for (struct name *next; head; head = next) {            \
      next = head->next;                                    \
      h = h * 31 + head->value;                             \
      free(head);                                           \
    }                                                       \
    return h;                                               \
  }
LIST(linked, , sizeof(struct linked))
LIST(tailed, char tail[4];, 2 * sizeof(struct tailed))
LIST(tagged, , sizeof(struct tagged))
LIST(copied, , sizeof(struct copied))
LIST(resized, , sizeof(struct resized))
LIST(compared, , sizeof(struct compared))
LIST(punned, , sizeof(struct punned))
LIST(with_local, , sizeof(struct with_local))

uint64_t run(uint32_t seed) {
  struct linked *a = linked(seed), **link = &a->next;
  (*link)->value++;
  struct tailed *b = tailed(seed);
  b->tail[4 + seed % 8] = 1;
  b->value += b->tail[6];
  struct tagged *c = tagged(seed);
  union { struct tagged *pointer; uintptr_t bits; } word = {c->next};
  word.bits |= 1;
  c->value += word.bits & 7;
  word.bits &= ~(uintptr_t)1;
  word.pointer->value++;
  struct copied *d = copied(seed);
  memcpy((char *)d + offsetof(struct copied, value), &seed, 2);
  struct resized *e = realloc(resized(seed), sizeof *e);
  struct compared *f = compared(seed);
  f->value += (void *)f->next == (void *)a->next;
  struct punned *g = punned(seed);
  (*(struct punned **)g)->value++;
  struct with_local *i = with_local(seed), first = {i, NULL, 5};
  i->back = &first;
  i->value += i->next->back->back->value;
  return end_linked(a) + 3 * end_tailed(b) + 5 * end_tagged(c) + 7 * end_copied(d) + 11 * end_resized(e) +
         13 * end_compared(f) + 17 * end_punned(g) + 19 * end_with_local(i);
}
