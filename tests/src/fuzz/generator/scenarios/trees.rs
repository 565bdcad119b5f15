//! Trees: with parents, with nodes of several types, and in one array.

use super::{Routine, Scenario};

pub const ALL: &[Scenario] = &[SEARCH, TERMS, FOREST];

const BRANCH: &str =
    "struct branch { uint8_t key; struct branch *parent, *child[2]; ELEMENT cells[REACH]; };";

const SEARCH: Scenario = Scenario {
    routines: &[
        Routine {
            name: "branch_find",
            declaration: Some(BRANCH),
            signature: "struct branch *NAME(struct branch **link, uint8_t key)",
            facts: None,
            body: "\
struct branch *parent = NULL;
while (*link && (*link)->key != key) parent = *link, link = &parent->child[key > parent->key];
if (!*link) {
if (!(*link = malloc(sizeof **link))) abort();
**link = (struct branch){key, parent, .cells = {key}};
}
return *link;",
        },
        Routine {
            name: "branch_lift",
            declaration: Some(BRANCH),
            signature: "void NAME(struct branch **root, struct branch *it)",
            facts: None,
            body: "\
struct branch *parent = it->parent;
if (!parent) return;
struct branch *above = parent->parent;
int side = parent->child[1] == it;
if ((parent->child[side] = it->child[!side])) parent->child[side]->parent = parent;
it->child[!side] = parent;
parent->parent = it;
it->parent = above;
*(above ? &above->child[above->child[1] == parent] : root) = it;",
        },
        Routine {
            name: "branch_fell",
            declaration: Some(BRANCH),
            signature: "uint64_t NAME(struct branch *it)",
            facts: None,
            body: "\
if (!it) return 1;
uint64_t sum = branch_fell(it->child[0]) * 3 + it->cells[it->key % REACH];
sum = sum * 5 + branch_fell(it->child[1]) + (it->parent ? it->parent->key : 0);
free(it);
return sum;",
        },
    ],
    start: "\
struct branch *root$ = NULL;
for (uint32_t n$ = 0; n$ < x % 7; n$++) branch_find(&root$, (x >> n$) + (uint32_t)@value)->cells[n$] ^= @value;
struct branch *found$ = branch_find(&root$, @value);
if (@test) branch_lift(&root$, found$);",
    scalars: &["found$->key"],
    buffers: &["found$->cells", "root$->cells"],
    end: "\
branch_lift(&root$, found$);
h ^= branch_fell(root$);",
};

const TERM: &str = "\
struct term { uint8_t is_leaf; };
struct leaf { struct term term; ELEMENT cells[REACH]; };
struct fork { struct term term; uint8_t count; struct term *parts[]; };";

/// Each node starts with what says its type, and has only the room that it needs.
const TERMS: Scenario = Scenario {
    routines: &[
        Routine {
            name: "term_grow",
            declaration: Some(TERM),
            signature: "struct term *NAME(uint32_t shape, int depth, struct leaf **last)",
            facts: None,
            body: "\
uint8_t count = depth ? shape % 4 : 0;
if (!count) {
if (!(*last = calloc(1, sizeof **last))) abort();
(*last)->term.is_leaf = 1;
(*last)->cells[1] = shape;
return &(*last)->term;
}
struct fork *fork = malloc(sizeof *fork + count * sizeof fork->parts[0]);
if (!fork) abort();
fork->term.is_leaf = 0;
fork->count = count;
while (count--) fork->parts[count] = term_grow(shape / 3 + count, depth - 1, last);
return (struct term *)fork;",
        },
        Routine {
            name: "term_consume",
            declaration: Some(TERM),
            signature: "uint64_t NAME(struct term *it)",
            facts: None,
            body: "\
uint64_t sum = it->is_leaf ? ((struct leaf *)it)->cells[1] : 2;
for (int i = 0; !it->is_leaf && i < ((struct fork *)it)->count; i++)
sum = sum * 9 + term_consume(((struct fork *)it)->parts[i]);
free(it);
return sum;",
        },
    ],
    start: "\
struct leaf *leaf$;
struct term *term$ = term_grow(x ^ @value, 3, &leaf$);",
    buffers: &["leaf$->cells"],
    end: "h ^= term_consume(term$);",
    ..Scenario::EMPTY
};

/// Disjoint sets, whose paths are shortened as they are followed.
const FOREST: Scenario = Scenario {
    routines: &[Routine {
        name: "leader",
        declaration: Some("struct follower { ELEMENT *cells; struct follower *ahead; };"),
        signature: "struct follower *NAME(struct follower *it)",
        facts: None,
        body: "return it->ahead ? it->ahead = leader(it->ahead) : it;",
    }],
    start: "\
struct follower sets$[5] = {{@part}, {@part}, {@part}, {@part}, {@part}};
for (int n$ = 0; n$ < 4; n$++) {
struct follower *a$ = leader(sets$ + n$), *b$ = leader(&sets$[((x >> n$) ^ (uint32_t)@value) % 5]);
if (a$ != b$) a$->ahead = b$;
}
ELEMENT *led$ = leader(sets$)->cells;",
    buffers: &["led$", "sets$[4].cells"],
    end: "for (int n$ = 0; n$ < 5; n$++) h = h * 5 + (leader(sets$ + n$) - sets$);",
    ..Scenario::EMPTY
};
