/* Owned memory is swapped, regrown, moved between structs and freed on some paths only. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static uint64_t mix(uint64_t h, uint64_t v) { return (h ^ h >> 29) * 1099511628211u ^ v; }

struct text { char *bytes; size_t length; char *cursor; };
struct pair { struct text *left, *right; };
struct lazy { int *table; int hits; };

static void *grown(void *old, size_t size) { void *p = realloc(old, size); if (!p) abort(); return p; }

static void append(struct text *t, char c)
{
    t->bytes = grown(t->bytes, t->length + 1);
    t->cursor = t->bytes + t->length++;
    *t->cursor = c;
}

static struct text *text_new(char c) { struct text *t = calloc(1, sizeof *t); append(t, c); return t; }
static void text_free(struct text *t) { if (t) free(t->bytes); free(t); }
static void hand_over(struct pair *to, struct pair *from) { text_free(to->left); to->left = from->right; from->right = NULL; }

static int look_up(struct lazy *l, int at)
{
    int *table = realloc(l->table, 8 * sizeof *table);
    if (l->table == NULL) memset(table, 0, 8 * sizeof *table);
    else l->hits++;
    l->table = table;
    return ++table[at];
}

uint64_t run(uint32_t seed)
{
    uint64_t h = seed;
    struct pair a = {text_new('a'), NULL}, b = {NULL, text_new('b')};
    struct lazy l = {0};
    uint32_t *even = calloc(4, sizeof *even), *odd = calloc(4, sizeof *odd), *maybe = NULL;

    for (uint32_t i = 0; i < seed % 5; i++) append(b.right, '0' + i);
    if (seed & 1) hand_over(&a, &b);
    h = mix(mix(h, *a.left->cursor), a.left->length + (b.right != NULL));
    for (uint32_t i = 0; i < seed % 4; i++) h = mix(h, look_up(&l, i & 1));
    for (uint32_t round = 0; round < seed % 7; round++) {
        uint32_t *t = even;
        for (int i = 0; i < 4; i++) odd[i] = even[(i + 1) % 4] * 3 + round;
        even = odd;
        odd = t;
    }
    if (seed & 2) { maybe = malloc(sizeof *maybe); *maybe = even[1]; }
    if (seed & 2) h = mix(h, *maybe);
    h = mix(mix(h, even[0]), l.hits);
    free(maybe);
    free(odd);
    free(even);
    free(l.table);
    text_free(a.left);
    text_free(b.right);
    return h;
}
