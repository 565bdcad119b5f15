//! One allocation that is carved into many objects.

use super::{Routine, Scenario};

pub const ALL: &[Scenario] = &[BUMP, FREE_LIST, SECTIONS, HEADERS];

/// Objects of several types, which point at each other. The same bytes are then handed out again.
const BUMP: Scenario = Scenario {
    routines: &[Routine {
        name: "carve",
        declaration: Some(
            "\
struct arena { unsigned char *start, *next; };
struct carving { ELEMENT *cells; struct carving *earlier; uint16_t mark; };",
        ),
        signature: "void *NAME(struct arena *a, size_t size, size_t alignment)",
        facts: None,
        body: "\
unsigned char *at = a->next + (-(size_t)(a->next - a->start) & (alignment - 1));
a->next = at + size;
return memset(at, 0, size);",
    }],
    start: "\
struct arena arena$ = {malloc(512)};
if (!(arena$.next = arena$.start)) abort();
struct carving *last$ = NULL;
for (uint32_t n$ = 0; n$ <= x % 3; n$++) {
carve(&arena$, (uint8_t)@value % 8, 1);
struct carving *fresh$ = carve(&arena$, sizeof *fresh$, sizeof(void *));
ELEMENT *cells$ = carve(&arena$, REACH * sizeof(ELEMENT), sizeof(ELEMENT));
*fresh$ = (struct carving){@test ? cells$ : @part, last$, @value};
last$ = fresh$;
}",
    scalars: &["last$->mark"],
    buffers: &["last$->cells"],
    end: "\
for (; last$; last$ = last$->earlier) h = h * 3 + last$->cells[last$->mark % REACH];
h += arena$.next - arena$.start;
arena$.next = arena$.start;
h += ((uint64_t *)carve(&arena$, 64, 8))[x % 8];
free(arena$.start);",
};

const SLOT: &str = "union slot { union slot *next_free; ELEMENT cells[REACH]; };";

/// A free slot holds the link to the next.
const FREE_LIST: Scenario = Scenario {
    routines: &[
        Routine {
            name: "slot_take",
            declaration: Some(SLOT),
            signature: "ELEMENT *NAME(union slot **spare, const ELEMENT *from)",
            facts: None,
            body: "\
union slot *it = *spare;
*spare = it->next_free;
return memcpy(it->cells, from, sizeof it->cells);",
        },
        Routine {
            name: "slot_return",
            declaration: Some(SLOT),
            signature: "void NAME(union slot **spare, void *memory)",
            facts: None,
            body: "((union slot *)memory)->next_free = *spare;\n*spare = memory;",
        },
    ],
    start: "\
union slot *slots$ = malloc(4 * sizeof *slots$), *spare$ = NULL;
if (!slots$) abort();
for (uint32_t n$ = 0; n$ < 4; n$++) slot_return(&spare$, slots$ + (n$ + x % 4) % 4);
ELEMENT *one$ = slot_take(&spare$, @part), *two$ = slot_take(&spare$, @part);
if (@test) slot_return(&spare$, one$);
one$ = slot_take(&spare$, two$);",
    buffers: &["one$", "two$"],
    end: "\
h = h * 3 + one$[x % REACH] + ((union slot *)one$ - slots$);
slot_return(&spare$, two$);
for (; spare$; spare$ = spare$->next_free) h = h * 5 + (spare$ - slots$);
free(slots$);",
    ..Scenario::EMPTY
};

/// A struct, with the arrays that it points at behind it. Growing moves them all.
const SECTIONS: Scenario = Scenario {
    routines: &[Routine {
        name: "lay_out",
        declaration: Some("struct workspace { uint64_t *sums; ELEMENT *cells; uint8_t *flags; };"),
        signature: "struct workspace *NAME(struct workspace *old, size_t flags)",
        facts: None,
        body: "\
size_t fixed = sizeof *old + 2 * sizeof(uint64_t) + 2 * REACH * sizeof(ELEMENT);
struct workspace *w = old ? realloc(old, fixed + flags) : calloc(fixed + flags, 1);
if (!w) abort();
w->sums = (uint64_t *)(w + 1);
w->cells = (ELEMENT *)(w->sums + 2);
w->flags = (uint8_t *)(w->cells + 2 * REACH);
w->flags[flags - 1] = flags;
return w;",
    }],
    start: "\
struct workspace *work$ = lay_out(NULL, 2);
work$->cells[x % REACH] = @value;
if (@test) work$ = lay_out(work$, 3 + x % 200);",
    scalars: &["work$->sums[1]", "work$->flags[0]"],
    buffers: &["work$->cells", "(work$->cells + REACH)"],
    end: "\
work$ = lay_out(work$, 300);
h = h * 3 + work$->cells[x % (2 * REACH)] + work$->flags[1];
free(work$);",
};

/// Each block is found from its contents, and the next from its size.
const HEADERS: Scenario = Scenario {
    routines: &[Routine {
        name: "split_block",
        declaration: Some("struct block { uint64_t size; struct block *previous; };"),
        signature: "void *NAME(void *contents, size_t keep)",
        facts: None,
        body: "\
struct block *old = (struct block *)contents - 1, *rest = (struct block *)((char *)contents + keep);
*rest = (struct block){old->size - keep - sizeof *rest, old};
old->size = keep;
return rest + 1;",
    }],
    start: "\
struct block *blocks$ = calloc(40, sizeof *blocks$);
if (!blocks$) abort();
blocks$->size = 39 * sizeof *blocks$;
ELEMENT *second$ = split_block(blocks$ + 1, 8 * (x % 4));
ELEMENT *third$ = split_block(second$, 8 * (REACH + (uint8_t)@value % 4));",
    buffers: &["second$", "third$"],
    end: "\
h += (uint64_t)second$[x % REACH] + third$[1];
for (struct block *at$ = (struct block *)third$ - 1; at$; at$ = at$->previous) h = h * 3 + at$->size;
free(blocks$);",
    ..Scenario::EMPTY
};
