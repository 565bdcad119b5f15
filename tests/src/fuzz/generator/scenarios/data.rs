//! Shapes of data that a caller lends or gives to a callee.

use super::{Routine, Scenario};

pub const ALL: &[Scenario] = &[
    LIST,
    ROWS,
    VARIADIC,
    STRINGS,
    CONTAINER,
    BEHIND,
    SINGLE_OBJECTS,
    GRID,
    UNTYPED,
    VECTOR,
    WATCHED,
    CONSTANTS,
    ODD_LAYOUTS,
    FLEXIBLE,
    REAL_ARRAYS,
];

const LIST: Scenario = Scenario {
    routines: &[
        Routine {
            name: "walk",
            declaration: Some("struct node { ELEMENT key; struct node *next; };"),
            signature: "uint64_t NAME(struct node *at)",
            facts: Some(&[]),
            body: "\
uint64_t sum = 0;
for (; at; at = at->next) sum = sum * 3 + (at->key ^= sum);
return sum;",
        },
        Routine {
            name: "drop",
            declaration: None,
            signature: "void NAME(struct node *at)",
            facts: Some(&[]),
            body: "\
while (at) {
struct node *rest = at->next;
free(at);
at = rest;
}",
        },
    ],
    start: "\
struct node *list$ = NULL;
for (int i$ = 0; i$ < 3; i$++) {
struct node *new$ = malloc(sizeof *new$);
if (!new$) abort();
*new$ = (struct node){@value ^ i$, list$};
list$ = new$;
}
struct node first$ = {@value, list$};
h ^= walk(@test ? &first$ : list$);",
    scalars: &["first$.key", "list$->next->key"],
    end: "\
h ^= walk(&first$);
drop(list$);",
    ..Scenario::EMPTY
};

const ROWS: Scenario = Scenario {
    routines: &[Routine {
        name: "scatter",
        declaration: None,
        signature: "void NAME(ELEMENT *const *rows, int n)",
        facts: Some(&[]),
        body: "for (int i = 1; i < n; i++) rows[i][i] ^= rows[i - 1][REACH - i] >> 1;",
    }],
    start: "\
ELEMENT *rows$[3] = {@part, @part, @part};
scatter(rows$, 3);",
    end: "scatter(rows$ + 1, 2);",
    ..Scenario::EMPTY
};

const VARIADIC: Scenario = Scenario {
    routines: &[Routine {
        name: "add_all",
        declaration: None,
        signature: "uint64_t NAME(int count, ...)",
        facts: Some(&[]),
        body: "\
__builtin_va_list list;
__builtin_va_start(list, count);
uint64_t sum = __builtin_va_arg(list, double) > 3;
while (count--) {
ELEMENT *to = __builtin_va_arg(list, ELEMENT *);
sum += to[count] ^= __builtin_va_arg(list, int);
}
__builtin_va_end(list);
return sum;",
    }],
    start: "h ^= add_all(2, (float)@real, @part, (int8_t)@value, @part, (_Bool)@value);",
    end: "h ^= add_all(0, 4.5);",
    ..Scenario::EMPTY
};

const STRINGS: Scenario = Scenario {
    routines: &[Routine {
        name: "spell",
        declaration: None,
        signature: "const char *NAME(char *to, const char *from)",
        facts: Some(&["to.length = 4", "from.length = 4", "return.length = 4"]),
        body: "\
for (int i = 0; i < 3 && from[i]; i++) to[i] = from[i] ^ 32;
return to[0] & 1 ? \"odd\" : \"even\";",
    }],
    start: "\
char text$[8] = \"abcdefg\";
const char *word$ = spell(text$ + (x & 3), @test ? \"xyz\" : text$ + 2);",
    scalars: &["text$[1]"],
    end: "h += spell(text$, word$)[1];\nh += strlen(text$) + word$[2] + text$[2];",
    ..Scenario::EMPTY
};

/// The callee gets a member, and reaches the rest of the struct.
const CONTAINER: Scenario = Scenario {
    routines: &[Routine {
        name: "visit_owner",
        declaration: Some("struct owner { uint8_t before[3]; uint16_t member; ELEMENT after; };"),
        signature: "uint64_t NAME(uint16_t *member)",
        facts: Some(&[]),
        body: "\
struct owner *whole = (struct owner *)((char *)member - offsetof(struct owner, member));
whole->after ^= whole->before[1]++;
return *member += 3;",
    }],
    start: "\
struct owner owner$ = {{1, @value}, @value, @value};
h ^= visit_owner(&owner$.member);",
    scalars: &["owner$.before[1]", "owner$.member", "owner$.after"],
    end: "\
h ^= visit_owner(&owner$.member);
h += owner$.after;",
    ..Scenario::EMPTY
};

const BEHIND: Scenario = Scenario {
    routines: &[
        Routine {
            name: "reach_back",
            declaration: None,
            signature: "void NAME(ELEMENT *end)",
            facts: Some(&[]),
            body: "end[-REACH] ^= end[-1] >> 1;",
        },
        Routine {
            name: "span_sum",
            declaration: None,
            signature: "uint64_t NAME(const ELEMENT *at, const ELEMENT *end)",
            facts: Some(&["at.length = REACH", r#"end.within = "at""#]),
            body: "\
uint64_t sum = end - at;
while (at != end) sum = sum * 5 + *at++;
return sum;",
        },
    ],
    start: "\
ELEMENT *start$ = @part;
reach_back(start$ + REACH);",
    buffers: &["start$"],
    end: "h ^= span_sum(start$, start$ + x % (REACH + 1));",
    ..Scenario::EMPTY
};

const SINGLE_OBJECTS: Scenario = Scenario {
    routines: &[Routine {
        name: "exchange",
        declaration: None,
        signature: "int NAME(ELEMENT *a, ELEMENT *b)",
        facts: Some(&[]),
        body: "\
ELEMENT held = *a;
*b ^= 5;
*a = *a >> 1 ^ held;
return a == b;",
    }],
    start: "\
ELEMENT one$ = @value;
struct { uint8_t before; ELEMENT left, right; } two$ = {1, @value, @value};
h += exchange(&one$, @test ? &one$ : &two$.right);
h += exchange(&two$.left, &two$.right);
h += exchange(@part, @part);",
    scalars: &["one$", "two$.left", "two$.right"],
    end: "\
h += exchange(&two$.left, &two$.left);
h += two$.left;",
    ..Scenario::EMPTY
};

const GRID: Scenario = Scenario {
    routines: &[Routine {
        name: "shear",
        declaration: None,
        signature: "void NAME(ELEMENT (*grid)[REACH], int n, const ELEMENT *row)",
        facts: Some(&[r#"grid.length = "n""#, "row.length = REACH"]),
        body: "for (int i = 0; i < n; i++) grid[i][i + 1] ^= row[i] >> 1 ^ grid[0][i];",
    }],
    start: "\
ELEMENT grid$[3][REACH] = {{@value, 2}, {3, @value}, {5}};
shear(grid$, 3, @part);",
    buffers: &["grid$[0]", "grid$[2]"],
    end: "\
shear(grid$ + 1, 2, grid$[x % 3]);
h += grid$[2][2] ^ grid$[1][1];",
    ..Scenario::EMPTY
};

const UNTYPED: Scenario = Scenario {
    routines: &[Routine {
        name: "scramble",
        declaration: None,
        signature: "void NAME(void *memory, size_t n)",
        facts: Some(&[r#"memory.length = "n""#]),
        body: "\
unsigned char *bytes = memory;
for (size_t i = 1; i < n; i++) bytes[i] += bytes[i - 1];",
    }],
    start: "\
struct { uint32_t wide; int16_t narrow[2]; } dense$ = {@value, {@value, 1}};
scramble(&dense$, sizeof dense$);
scramble(@part, 5);",
    scalars: &["dense$.wide", "dense$.narrow[1]"],
    end: "scramble(&h, sizeof h);",
    ..Scenario::EMPTY
};

const VECTOR: Scenario = Scenario {
    routines: &[Routine {
        name: "push",
        declaration: Some("struct vector { ELEMENT *items; size_t length, capacity; };"),
        signature: "void NAME(struct vector *v, ELEMENT item)",
        facts: Some(&[r#""v->items".length = "v->capacity""#]),
        body: "\
if (v->length == v->capacity) {
v->capacity = 2 * v->capacity + 3;
v->items = realloc(v->items, v->capacity * sizeof item);
if (!v->items) abort();
}
v->items[v->length++] = item;",
    }],
    start: "\
struct vector vector$ = {0};
for (int i$ = 0; i$ <= REACH; i$++) push(&vector$, @value ^ i$);",
    buffers: &["vector$.items"],
    end: "\
push(&vector$, vector$.items[1]);
h += vector$.items[vector$.length - 1];
free(vector$.items);",
    ..Scenario::EMPTY
};

/// The callee keeps the address of a plain variable.
const WATCHED: Scenario = Scenario {
    routines: &[Routine {
        name: "watch",
        declaration: None,
        signature: "uint64_t NAME(ELEMENT *variable)",
        facts: Some(&["variable.length = 1"]),
        body: "\
static ELEMENT *watched;
if (variable) watched = variable;
return *watched ^= *watched >> 1 | 1;",
    }],
    start: "\
ELEMENT watched$ = @value;
watch(&watched$);
ELEMENT old$ = watched$;
h += watch(NULL);
watched$ ^= old$ >> 2;
h += watch(NULL);",
    scalars: &["watched$", "old$"],
    end: "\
watch(@part + 1);
h += watch(NULL);",
    ..Scenario::EMPTY
};

/// Each file has its own table, at its own address.
const CONSTANTS: Scenario = Scenario {
    routines: &[Routine {
        name: "look_up",
        declaration: Some("static const ELEMENT primes[REACH] = {2, 3, 5, 7, 11};"),
        signature: "uint64_t NAME(const ELEMENT *table, uint32_t x)",
        facts: Some(&["table.length = REACH"]),
        body: "return table[x % REACH] + (uint64_t)primes[x & 3] + (table == primes);",
    }],
    start: "h ^= look_up(primes, @value);",
    end: "h ^= look_up(@test ? primes : @part, x);",
    ..Scenario::EMPTY
};

const ODD_LAYOUTS: Scenario = Scenario {
    routines: &[Routine {
        name: "repack",
        declaration: Some(
            "\
struct __attribute__((packed)) packed { uint8_t first; uint64_t wide; unsigned bits : 11; };
struct aligned { uint8_t narrow; _Alignas(32) uint32_t wide; };",
        ),
        signature: "void NAME(struct packed *p, struct aligned *a)",
        facts: Some(&[]),
        body: "\
p->wide += a->narrow;
a->narrow ^= p->bits++;
a->wide = p->wide ^ (uintptr_t)a % 32;",
    }],
    start: "\
struct packed packed$[2] = {{1, @value, @value}, {2, @value}};
struct aligned aligned$ = {@value};
repack(&packed$[x & 1], &aligned$);",
    scalars: &["packed$[0].wide", "packed$[1].bits", "aligned$.narrow"],
    end: "\
repack(packed$, &aligned$);
h += aligned$.wide;",
    ..Scenario::EMPTY
};

const FLEXIBLE: Scenario = Scenario {
    routines: &[Routine {
        name: "rotate",
        declaration: Some("struct blob { uint8_t length; ELEMENT items[]; };"),
        signature: "void NAME(struct blob *b)",
        facts: Some(&[]),
        body: "for (int i = 1; i < b->length; i++) b->items[i - 1] ^= b->items[i] >> 1;",
    }],
    start: "\
struct blob *blob$ = malloc(sizeof *blob$ + REACH * sizeof(ELEMENT));
if (!blob$) abort();
blob$->length = REACH;
memcpy(blob$->items, @part, REACH * sizeof(ELEMENT));",
    buffers: &["blob$->items"],
    end: "\
rotate(blob$);
h += blob$->items[x % REACH];
free(blob$);",
    ..Scenario::EMPTY
};

const REAL_ARRAYS: Scenario = Scenario {
    routines: &[Routine {
        name: "accumulate",
        declaration: None,
        signature: "float NAME(float *to, const float *from, int n, double scale)",
        facts: Some(&[r#"to.length = "n""#, r#"from.length = "n""#]),
        body: "\
for (int i = 0; i < n; i++) to[i] += scale * from[i];
return *to;",
    }],
    start: "\
float reals$[5] = {@real, 1.5f, @real};
h += accumulate(reals$ + (x & 1), reals$ + (x >> 1 & 1), 4, @real) < 9;",
    end: "h += (reals$[1] > reals$[2]) + 2 * (reals$[3] == 0);",
    ..Scenario::EMPTY
};
