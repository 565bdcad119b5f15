//! Function pointers in other places than a table of helpers.

use super::{Routine, Scenario};

pub const ALL: &[Scenario] = &[HOOKS, ERASED, OBJECTS, STATES];

const HOOKS: Scenario = Scenario {
    routines: &[Routine {
        name: "allocate_counted",
        declaration: Some(
            "struct hooks { void *(*allocate)(size_t); void (*release)(void *); void *(*move)(void *, const void *, size_t); };",
        ),
        signature: "void *NAME(size_t size)",
        facts: None,
        body: "\
void *memory = calloc(1, size);
if (memory) *(uint8_t *)memory = size;
return memory;",
    }],
    start: "\
struct hooks hooks$ = {malloc, free, memmove};
if (@test) hooks$.allocate = allocate_counted;
ELEMENT *block$ = hooks$.allocate(REACH * sizeof *block$);
if (!block$) abort();
hooks$.move(block$, @part, REACH * sizeof *block$);",
    buffers: &["block$"],
    end: "\
h += block$[x % REACH];
hooks$.release(block$);",
    ..Scenario::EMPTY
};

/// Each is called at its own type, after being kept as another.
const ERASED: Scenario = Scenario {
    routines: &[
        Routine {
            name: "narrowed",
            declaration: None,
            signature: "int8_t NAME(int16_t a)",
            facts: Some(&[]),
            body: "return a >> 2;",
        },
        Routine {
            name: "smear",
            declaration: None,
            signature: "void NAME(ELEMENT *p, double by)",
            facts: Some(&["p.length = REACH"]),
            body: "p[1] ^= p[by > 0] >> 1;",
        },
    ],
    start: "\
int is_pure$ = !@test;
void (*erased$)(void) = is_pure$ ? (void (*)(void))narrowed : (void (*)(void))smear;
union { int8_t (*pure)(int16_t); void (*effect)(ELEMENT *, double); } either$;
if (is_pure$) either$.pure = narrowed;
else either$.effect = smear;",
    end: "\
if (is_pure$) {
h += ((int8_t (*)(int16_t))erased$)(@value) + either$.pure(@value);
} else {
((void (*)(ELEMENT *, double))erased$)(@part, @real);
either$.effect(@part, 1);
}",
    ..Scenario::EMPTY
};

const OBJECTS: Scenario = Scenario {
    routines: &[
        Routine {
            name: "plain_area",
            declaration: Some(
                "\
struct shape { const struct class *class; uint16_t size; };
struct class { uint8_t sides; uint64_t (*area)(struct shape *); };
struct box { struct shape base; ELEMENT depth; };",
            ),
            signature: "uint64_t NAME(struct shape *s)",
            facts: None,
            body: "return s->size++;",
        },
        Routine {
            name: "box_area",
            declaration: None,
            signature: "uint64_t NAME(struct shape *s)",
            facts: None,
            body: "\
struct box *whole = (struct box *)s;
return (whole->depth ^= s->size) * (uint64_t)s->class->sides;",
        },
    ],
    start: "\
static const struct class classes$[] = {{4, plain_area}, {6, box_area}};
struct shape shape$ = {classes$, @value};
struct box box$ = {{&classes$[1], @value}, @value};
struct shape *chosen$ = @test ? &shape$ : &box$.base;
h ^= chosen$->class->area(chosen$);",
    scalars: &["shape$.size", "box$.depth", "chosen$->size"],
    end: "h ^= box$.base.class->area(&box$.base);",
    ..Scenario::EMPTY
};

/// Each state gives the next.
const STATES: Scenario = Scenario {
    routines: &[
        Routine {
            name: "stop",
            declaration: Some(
                "struct machine { struct machine (*step)(struct machine); uint32_t fuel; };",
            ),
            signature: "struct machine NAME(struct machine m)",
            facts: None,
            body: "\
m.step = NULL;
return m;",
        },
        Routine {
            name: "burn",
            declaration: None,
            signature: "struct machine NAME(struct machine m)",
            facts: None,
            body: "\
m.fuel = m.fuel / 16 + 1;
return m;",
        },
    ],
    start: "\
struct machine machine$ = {burn, @value};
while (machine$.step) {
h = h * 3 + machine$.fuel;
if (machine$.fuel < 9) machine$.step = stop;
machine$ = machine$.step(machine$);
}",
    scalars: &["machine$.fuel"],
    end: "h += machine$.step != stop;",
    ..Scenario::EMPTY
};
