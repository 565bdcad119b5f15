/* A recursive enum that the caller builds from references. One struct is for input and output. */
#include <stddef.h>
#include <stdint.h>

#define SCYLLA(text) __attribute__((annotate("scylla_" text)))

typedef struct node node;
typedef struct SCYLLA("slice") { uint8_t *elt; size_t len; } bytes;
typedef struct SCYLLA("slice") { node *elt; size_t len; } nodes;
struct SCYLLA("adt") SCYLLA("empty_variant(Empty)") node {
    uint8_t tag;
    union { bytes Leaf; nodes List; node *Quoted; };
};

static size_t append(node n, bytes out, size_t at)
{
    if (n.tag == 0) {
        for (size_t i = 0; i < n.Leaf.len; i++) out.elt[at++] = n.Leaf.elt[i];
    } else if (n.tag == 1) {
        for (size_t i = 0; i < n.List.len; i++) at = append(n.List.elt[i], out, at);
    } else if (n.tag == 2) {
        out.elt[at] = '\'';
        at = append(*n.Quoted, out, at + 1);
    }
    return at;
}

size_t flatten(node n, uint8_t *out, size_t room) { return append(n, (bytes){out, room}, 0); }

node quote(node *inner) { return (node){2, {.Quoted = inner}}; }
node leaf(uint8_t *text, size_t len) { return (node){0, {.Leaf = {text, len}}}; }

/* A list without its first node, or the name of what it is. */
node tail(node n)
{
    if (n.tag != 1) return (node){0, {.Leaf = {(uint8_t *)"atom", 4}}};
    return (node){1, {.List = {n.List.elt + 1, n.List.len - 1}}};
}

void scribble(node n)
{
    if (n.tag == 0) n.Leaf.elt[0]++;
}
