/* An enum that the caller holds is all that points at a name which the library was given. */
#include <stdlib.h>
struct node { struct node *next; const char *name; };
enum kind { NOTHING, NODE };
struct value { enum kind kind; union { int number; struct node *node; }; };

struct node *node_new(void) { struct node *node = malloc(sizeof *node); return node->next = node; }
struct value wrap(struct node *node) { return (struct value){ .kind = NODE, .node = node }; }
int initial(struct value value) { return value.kind == NODE ? value.node->name[0] : value.number; }
void set_name(struct node *node, const char *text) { node->name = text; }
