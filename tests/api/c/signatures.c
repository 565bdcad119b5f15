/* One function for each row of the table of public signatures. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct point { int x, y; };
struct series { uint32_t *values; size_t count; };

void add_all(uint32_t *sums, const uint32_t *terms, size_t n) { while (n--) *sums++ += *terms++; }
void shift(struct point *p, const struct point *by) { p->x += by->x; p->y += by->y; }
void store(int *out, int value) { *out = value; }
int first_byte(const void *data) { return *(const unsigned char *)data; }

int sum_or(const int *terms, size_t n, int *count)
{
    int sum = 0;
    if (!terms) return -1;
    for (size_t i = 0; i < n; i++) sum += terms[i];
    if (count) *count = (int)n;
    return sum;
}

size_t distance(const uint8_t *from, const uint8_t *end)
{
    size_t n = 0;
    for (; from < end; from++) n++;
    return n;
}

struct series *series_new(size_t count)
{
    struct series *s = malloc(sizeof *s);
    s->values = calloc(count, sizeof *s->values);
    s->count = count;
    return s;
}

void series_push(struct series *s, uint32_t value)
{
    s->values = realloc(s->values, (s->count + 1) * sizeof *s->values);
    s->values[s->count++] = value;
}

void series_free(struct series *s) { free(s->values); free(s); }

char *repeated(char c, size_t n)
{
    char *text = malloc(n);
    if (!text) return NULL;
    return memset(text, c, n);
}

int point_new(struct point **out, int x)
{
    *out = malloc(sizeof **out);
    **out = (struct point){x, -x};
    return 0;
}

const char *after(const char *text, char c)
{
    for (; *text; text++)
        if (*text == c) return text + 1;
    return NULL;
}

struct point *bump_second(struct point *points) { points[1].x++; return points + 1; }
const char *describe(int code) { return code ? "failed" : "fine"; }

/* These reach their arguments through pointers that have no single root. */
void bump_smaller(int *a, int *b) { ++*(*a < *b ? a : b); }

void wipe(struct point *p)
{
    volatile unsigned char *bytes = (volatile unsigned char *)p;
    for (size_t i = 0; i < sizeof *p; i++) bytes[i] = 0;
}
