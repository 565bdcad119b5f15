#include <stdint.h>
#include <stdlib.h>

struct node { struct node *next; uint8_t bytes[8]; };

static int tallies[2] = {6, 6};

static struct node *ring(void)
{
    struct node *first = calloc(1, sizeof *first), *second = calloc(1, sizeof *second);
    for (int i = 0; i < 8; i++) second->bytes[i] = i + 1;
    first->next = second;
    second->next = first;
    return first;
}

static int finish(struct node *first, int value)
{
    free(first->next);
    free(first);
    return value;
}

int counted_overrun(int wrong) { struct node *n = ring(); return finish(n, n->next[wrong].bytes[6]); }
int counted_underrun(int wrong) { struct node *n = ring(); return finish(n, n->next[-wrong].bytes[6]); }

int counted_null(int wrong)
{
    struct node *n = ring();
    if (wrong) n->next = NULL;
    return finish(n, n->next->bytes[6]);
}

int counted_after_free(int wrong)
{
    struct node *n = ring();
    if (wrong) free(n->next);
    int value = n->next->bytes[6];
    return wrong ? value : finish(n, value);
}

static void link_a_local(struct node *n)
{
    struct node local = *n->next;
    n->next = &local;
}

int counted_after_return(int wrong)
{
    struct node *n = ring();
    if (wrong) link_a_local(n);
    int value = n->next->bytes[6];
    return wrong ? value : finish(n, value);
}

int counted_after_block(int wrong)
{
    struct node *n = ring(), *second = n->next;
    if (wrong) {
        struct node local = *second;
        n->next = &local;
    }
    int value = n->next->bytes[6];
    n->next = second;
    return finish(n, value);
}

int counted_double_free(int wrong)
{
    struct node *n = ring();
    if (wrong) free(n->next);
    return finish(n, 7);
}

int counted_misaligned(int wrong)
{
    struct node *n = ring();
    return finish(n, *(uint32_t *)(n->next->bytes + wrong));
}

int global_overrun(int wrong) { return tallies[1 + wrong] = 7; }
