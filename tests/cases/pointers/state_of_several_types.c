/* One untyped field owns either of two states, which point back at their struct. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static uint64_t mix(uint64_t h, uint64_t v) { return (h ^ h >> 29) * 1099511628211u ^ v; }

struct handle { void *state; uint32_t total; };
struct adder { struct handle *handle; uint32_t step; };
struct logger { uint8_t *log; size_t used; struct handle *handle; };

static void open_adder(struct handle *h, uint32_t step)
{
    struct adder *a = malloc(sizeof *a);
    h->state = a;
    *a = (struct adder){h, step};
}

static int open_logger(struct handle *h, size_t room)
{
    struct logger *l;
    if (room == 0) return -1;
    h->state = l = calloc(1, sizeof *l);
    l->log = malloc(room);
    l->handle = h;
    return 0;
}

static void add(struct handle *h) { struct adder *a = h->state; a->handle->total += a->step; }
static void note(struct handle *h) { struct logger *l = h->state; l->log[l->used++] = l->handle->total; }
static void close_any(struct handle *h) { free(h->state); h->state = NULL; }

uint64_t run(uint32_t seed)
{
    uint64_t h = seed;
    struct handle one = {0};

    open_adder(&one, seed);
    add(&one);
    close_any(&one);
    if (open_logger(&one, seed % 3) == 0) note(&one);
    if (one.state) {
        h = mix(h, ((struct logger *)one.state)->log[0]);
        free(((struct logger *)one.state)->log);
    }
    close_any(&one);
    return mix(h, one.total);
}
