//! Linked lists, on the heap and on the stack.

use super::{Routine, Scenario};

pub const ALL: &[Scenario] = &[SORTED, RING, SHARED_TAILS, FRAMES];

const CHAIN: &str = "struct chain { struct chain *next; uint32_t key; ELEMENT cells[REACH]; };";

/// Edited through a pointer to the link.
const SORTED: Scenario = Scenario {
    routines: &[
        Routine {
            name: "chain_insert",
            declaration: Some(CHAIN),
            signature: "struct chain *NAME(struct chain **at, uint32_t key, const ELEMENT *from)",
            facts: None,
            body: "\
while (*at && (*at)->key < key) at = &(*at)->next;
struct chain *fresh = malloc(sizeof *fresh);
if (!fresh) abort();
fresh->next = *at;
fresh->key = key;
memcpy(fresh->cells, from, sizeof fresh->cells);
return *at = fresh;",
        },
        Routine {
            name: "chain_remove",
            declaration: Some(CHAIN),
            signature: "uint64_t NAME(struct chain **at, uint32_t mask)",
            facts: None,
            body: "\
uint64_t sum = 0;
while (*at) {
struct chain *it = *at;
if (it->key & mask) { at = &it->next; continue; }
sum = sum * 7 + it->key + it->cells[it->key % REACH];
*at = it->next;
free(it);
}
return sum;",
        },
        Routine {
            name: "chain_reverse",
            declaration: Some(CHAIN),
            signature: "struct chain *NAME(struct chain *rest)",
            facts: None,
            body: "\
struct chain *done = NULL;
for (struct chain *next; rest; done = rest, rest = next) {
next = rest->next;
rest->next = done;
}
return done;",
        },
    ],
    start: "\
struct chain *head$ = NULL;
struct chain *first$ = chain_insert(&head$, @value, @part);
for (uint32_t n$ = x % 5; n$ > 0; n$--) chain_insert(&head$, n$ * (uint32_t)@value, @test ? head$->cells : @part);
if (@test) head$ = chain_reverse(head$);",
    scalars: &["first$->key"],
    buffers: &["head$->cells", "first$->cells"],
    end: "\
h ^= chain_remove(&head$, @value);
head$ = chain_reverse(head$);
h += chain_remove(&head$, 0);",
};

/// The links are inside the items, and the head is a local that is no item.
const RING: Scenario = Scenario {
    routines: &[Routine {
        name: "ring_move",
        declaration: Some(
            "\
struct ring { struct ring *before, *after; };
struct rider { ELEMENT cells[REACH]; struct ring ring; uint16_t rank; };
#define RIDER(link) ((struct rider *)((char *)(link) - offsetof(struct rider, ring)))",
        ),
        signature: "void NAME(struct ring *it, struct ring *place)",
        facts: None,
        body: "\
if (it == place) return;
if (it->after) it->after->before = it->before, it->before->after = it->after;
*it = (struct ring){place, place->after};
place->after = place->after->before = it;",
    }],
    start: "\
struct ring ring$ = {&ring$, &ring$};
struct rider riders$[3] = {{{@value}, {0}, 1}, {.rank = @value}, {.cells[2] = @value}};
for (int n$ = 0; n$ < 3; n$++) ring_move(&riders$[n$].ring, @test ? &ring$ : ring$.before);
ring_move(&riders$[x % 3].ring, ring$.after);
struct rider *front$ = RIDER(ring$.after);",
    scalars: &["front$->rank"],
    buffers: &["front$->cells", "RIDER(ring$.before)->cells"],
    end: "\
for (struct ring *at$ = ring$.before; at$ != &ring$; at$ = at$->before)
h = h * 5 + RIDER(at$)->cells[x % REACH] + (RIDER(at$) - riders$);",
};

const PAIR: &str = "struct cons { unsigned users; ELEMENT *cells; struct cons *rest; };";

/// Two lists share their end, which the last user frees.
const SHARED_TAILS: Scenario = Scenario {
    routines: &[
        Routine {
            name: "cons_make",
            declaration: Some(PAIR),
            signature: "struct cons *NAME(ELEMENT *cells, struct cons *rest)",
            facts: None,
            body: "\
struct cons *it = calloc(1, sizeof *it);
if (!it) abort();
if (rest) rest->users++;
it->cells = cells;
it->rest = rest;
return it;",
        },
        Routine {
            name: "cons_release",
            declaration: Some(PAIR),
            signature: "uint64_t NAME(struct cons *it)",
            facts: None,
            body: "\
uint64_t sum = 1;
do {
struct cons *rest = it->rest;
sum = sum * 3 + it->cells[1];
free(it);
it = rest;
} while (it && --it->users == 0);
return sum;",
        },
    ],
    start: "\
struct cons *end$ = cons_make(@part, NULL);
struct cons *one$ = cons_make(@part, end$), *two$ = cons_make(@part, @test ? end$ : cons_make(@part, end$));",
    buffers: &["one$->cells", "two$->rest->cells"],
    end: "\
h ^= cons_release(one$);
h += cons_release(two$);",
    ..Scenario::EMPTY
};

/// Each call adds a local of its own to the list.
const FRAMES: Scenario = Scenario {
    routines: &[Routine {
        name: "descend",
        declaration: Some(
            "struct frame { struct frame *outer; ELEMENT *cells; uint32_t visits; };",
        ),
        signature: "uint64_t NAME(struct frame *outer, uint32_t path)",
        facts: None,
        body: "\
ELEMENT own[REACH] = {path, outer->cells[path % REACH]};
struct frame here = {outer, path & 1 ? own : outer->cells, 0};
uint64_t sum = path > 1 ? descend(&here, path >> 2) : 0;
for (struct frame *at = &here; at; at = at->outer) sum = sum * 3 + (at->cells[1] ^= ++at->visits);
return sum;",
    }],
    start: "\
struct frame outermost$ = {NULL, @part, @value};
h ^= descend(&outermost$, (uint8_t)@value);",
    scalars: &["outermost$.visits"],
    buffers: &["outermost$.cells"],
    end: "h += descend(&outermost$, x & 31);",
};
