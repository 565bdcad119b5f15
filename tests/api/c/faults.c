/* C that is itself wrong when its argument is not zero. */
#include <stdint.h>
#include <stdlib.h>

struct node { struct node *next; int value; };

int overrun(int wrong) { int v[4] = {1, 2, 3, 4}, *p = v + 3; return p[wrong]; }
int underrun(int wrong) { int v[4] = {1, 2, 3, 4}, *p = v; return p[-wrong]; }
int follow_null(int wrong) { int v[4] = {1, 2, 3, 4}, *p = wrong ? NULL : v; return p[1]; }

static struct node *pair(void)
{
    struct node *first = calloc(1, sizeof *first);
    first->next = calloc(1, sizeof *first);
    first->next->value = 7;
    return first;
}

int use_after_free(int wrong)
{
    struct node *list = pair();
    if (wrong) free(list->next);
    int value = list->next->value;
    free(list->next);
    free(list);
    return value;
}

int double_free(int wrong)
{
    struct node *list = pair();
    free(list->next);
    if (wrong) free(list->next);
    free(list);
    return 0;
}

uint32_t misaligned(int wrong)
{
    uint32_t words[2] = {0x11111111, 0x11111111};
    return *(uint32_t *)((char *)words + wrong);
}
