/* One helper keeps a name or copies it, as a flag says. Names are compared by address first. */
#include <stdlib.h>
#include <string.h>
struct entry { struct entry *next; char *name; int is_constant; };

static int same(const char *a, const char *b) { return a == b || !strcmp(a, b); }
static struct entry *add(struct entry *next, const char *name, int is_constant) {
  struct entry *entry = malloc(sizeof *entry);
  if (is_constant) entry->name = (char *)name;
  else entry->name = strcpy(malloc(strlen(name) + 1), name);
  entry->is_constant = is_constant;
  entry->next = next;
  return entry;
}
struct entry *add_copy(struct entry *next, const char *name) { return add(next, name, 0); }
struct entry *add_constant(struct entry *next, const char *name) { return add(next, name, 1); }
struct entry *find(struct entry *list, const char *name) {
  while (list && !same(name, list->name)) list = list->next;
  return list;
}
void release(struct entry *list) {
  while (list) {
    struct entry *next = list->next;
    if (!list->is_constant) free(list->name);
    free(list);
    list = next;
  }
}
