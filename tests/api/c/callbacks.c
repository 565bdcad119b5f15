/* Callbacks leave the other parameters as they would be. */
#include <stddef.h>

static int negate(int value) { return -value; }

int apply(int (*function)(int), int value) { return (function ? function : negate)(value); }

void update_each(int *items, size_t count, void (*update)(int *))
{
    for (size_t i = 0; i < count; i++) update(&items[i]);
}

struct line { const char *text; size_t length; };

size_t count_if(struct line line, _Bool (*holds)(const char *))
{
    size_t count = 0;
    for (size_t i = 0; i < line.length; i++) count += holds(line.text + i);
    return count;
}

const char *line_rest(const char *text, int (*skip)(void)) { return text + skip(); }
