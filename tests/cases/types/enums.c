/* Tagged unions that are used in the regular way: as values, in arrays, nested, and on the heap. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static uint64_t mix(uint64_t h, uint64_t v) { return (h ^ h >> 29) * 1099511628211u ^ v; }

enum kind { NOTHING, CIRCLE, DISC, RECT, NAMED };
struct shape {
    enum kind kind;
    union {
        uint32_t radius;
        struct { uint16_t width, height; } rect;
        const char *name;
    } as;
};

/* The tag comes last, and no tag is 0. */
struct answer {
    union { struct shape shape; struct { uint8_t from[4], to[4]; } code; };
    uint8_t tag;
};

struct node {
    int tag;
    union { int64_t leaf; struct { struct node *left, *right; } pair; };
};

struct number { uint8_t is_real; union { int32_t whole; double real; }; };
static const struct number TABLE[3] = {{0, {.whole = -4}}, {1, {.real = 2.5}}};
static struct number latest = {1, {.real = 0.5}};

static uint64_t area(const struct shape *s)
{
    switch (s->kind) {
    case CIRCLE: case DISC: return 3u * s->as.radius;
    case RECT: return (uint32_t)s->as.rect.width * s->as.rect.height;
    case NAMED: return strlen(s->as.name);
    default: return 0;
    }
}

static void swap(uint16_t *a, uint16_t *b) { uint16_t t = *a; *a = *b; *b = t; }
static uint32_t or_zero(const uint32_t *value) { return value ? *value : 0; }

static uint32_t radius_of(const struct shape *s)
{
    const uint32_t *radius = NULL;
    if (s->kind == CIRCLE) radius = &s->as.radius;
    return or_zero(radius);
}

static void grow(struct shape *s)
{
    if (s->kind == CIRCLE) {
        s->kind = DISC;
    } else if (s->kind == DISC) {
        s->kind = RECT;
        uint16_t side = s->as.radius;
        s->as.rect.width = side;
        s->as.rect.height = side + 1;
    } else if (s->kind == RECT) {
        s->as.rect.width += 2;
        swap(&s->as.rect.width, &s->as.rect.height);
    } else {
        s->as.radius = 9;
        s->kind = CIRCLE;
    }
}

static struct answer ask(uint32_t n)
{
    struct answer answer;
    if (n % 2) return (struct answer){.tag = 7, .code = {{1, 2, 3, n}}};
    answer.tag = 3;
    answer.shape.kind = CIRCLE;
    answer.shape.as.radius = n;
    return answer;
}

static uint64_t judge(struct answer answer)
{
    if (answer.tag == 3) return answer.shape.kind == CIRCLE ? answer.shape.as.radius : 1;
    if (answer.tag != 7) abort();
    memcpy(answer.code.to, answer.code.from, 4);
    return answer.code.to[3] + answer.code.from[0];
}

static struct node *tree(uint32_t n)
{
    struct node *node = malloc(sizeof *node);
    if (n < 2) {
        node->tag = 0;
        node->leaf = n + 5;
        return node;
    }
    struct node *left = tree(n / 2), *right = tree(n / 3);
    *node = (struct node){1, {.pair = {left, right}}};
    return node;
}

static int64_t consume(struct node *node)
{
    struct node copy = *node;
    free(node);
    return copy.tag == 0 ? copy.leaf : consume(copy.pair.left) * 2 - consume(copy.pair.right);
}

static int64_t doubled(struct number n) { return n.is_real ? n.real * 2 : n.whole * 2; }

uint64_t run(uint32_t seed)
{
    uint64_t h = seed;
    struct shape shapes[4] = {{CIRCLE, {seed}}, {.kind = NAMED, .as.name = "square"}, {RECT, {.rect = {2, 3}}}};
    for (uint32_t i = 0; i < seed % 7; i++) grow(&shapes[(seed + i / 3) % 4]);
    for (int i = 0; i < 4; i++) h = mix(mix(mix(h, shapes[i].kind), area(&shapes[i])), radius_of(&shapes[i]));
    h = mix(mix(h, judge(ask(seed))), consume(tree(seed)));
    h = mix(h, doubled(latest));
    latest = TABLE[seed % 3];
    return mix(h, doubled(TABLE[seed % 2]));
}
