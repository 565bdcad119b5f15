//! Pointers that become integers, and pointers again. No result depends on an address itself.

use super::{Routine, Scenario};

pub const ALL: &[Scenario] = &[
    ROUND_TRIP,
    PUNNED,
    ALIGNED,
    TAGGED,
    HASHED,
    XOR_LINKS,
    NUMBER_AS_CONTEXT,
    CONSTANT_ADDRESSES,
];

const ROUND_TRIP: Scenario = Scenario {
    routines: &[Routine {
        name: "word_of",
        declaration: None,
        signature: "uintptr_t NAME(const void *p, uintptr_t key)",
        facts: None,
        body: "return (uintptr_t)p ^ key;",
    }],
    start: "\
uintptr_t key$ = @value, words$[2] = {word_of(@part, key$), word_of(@part, key$)};
ELEMENT *back$ = (ELEMENT *)(words$[x & 1] ^ key$);
intptr_t signed$ = (intptr_t)(void *)(@part);",
    buffers: &["back$", "((ELEMENT *)signed$)"],
    end: "\
h += *(ELEMENT *)((words$[1] ^ key$) + x % REACH * sizeof(ELEMENT));
h += back$ == (ELEMENT *)signed$;",
    ..Scenario::EMPTY
};

/// No cast makes the pointer: a union or `memcpy` does.
const PUNNED: Scenario = Scenario {
    routines: &[Routine {
        name: "step_word",
        declaration: Some("union pun { uintptr_t bits; ELEMENT *cells; };"),
        signature: "ELEMENT NAME(union pun word, size_t n)",
        facts: None,
        body: "word.bits += n * sizeof(ELEMENT);\nreturn *word.cells ^= n;",
    }],
    start: "\
union pun pun$ = {(uintptr_t)(@part)};
if (@test) pun$.cells = @part;
uintptr_t bits$ = @test ? pun$.bits : (uintptr_t)(@part);
ELEMENT *copied$;
memcpy(&copied$, &bits$, sizeof copied$);",
    buffers: &["pun$.cells", "copied$"],
    end: "\
h += step_word(pun$, x % REACH);
h += copied$ == pun$.cells;",
    ..Scenario::EMPTY
};

/// The pointer to free is kept just before the aligned one.
const ALIGNED: Scenario = Scenario {
    routines: &[Routine {
        name: "allocate_aligned",
        declaration: None,
        signature: "void *NAME(size_t size, size_t alignment)",
        facts: None,
        body: "\
void *whole = calloc(1, size + sizeof whole + alignment - 1);
if (!whole) abort();
void **aligned = (void **)(((uintptr_t)whole + sizeof whole + alignment - 1) & -alignment);
aligned[-1] = whole;
return aligned;",
    }],
    start: "\
size_t alignment$ = 8 << (uint8_t)@value % 6;
ELEMENT *heap$ = allocate_aligned(REACH * sizeof(ELEMENT), alignment$);
ELEMENT room$[REACH + 32] = {0};
ELEMENT *stack$ = (ELEMENT *)(((uintptr_t)room$ + 31) / 32 * 32);",
    buffers: &["heap$", "stack$"],
    end: "\
h += (uint64_t)heap$[x % REACH] + stack$[1] + (uintptr_t)heap$ % alignment$ + ((uintptr_t)stack$ & 31);
free(((void **)heap$)[-1]);",
    ..Scenario::EMPTY
};

/// The low bits say whether a word is a number, or which kind of pointer.
const TAGGED: Scenario = Scenario {
    routines: &[Routine {
        name: "untag",
        declaration: Some("struct boxed { uint32_t count; ELEMENT *cells; };"),
        signature: "uint64_t NAME(void *value)",
        facts: None,
        body: "\
uintptr_t word = (uintptr_t)value;
if (word & 1) return word >> 1;
struct boxed *it = (struct boxed *)(word & ~(uintptr_t)3);
return word & 2 ? it->cells[++it->count % REACH] : it->count;",
    }],
    start: "\
struct boxed boxed$ = {@value, @part};
void *values$[3] = {&boxed$, (void *)((uintptr_t)&boxed$ | 2), (void *)((uintptr_t)(uint16_t)@value << 1 | 1)};
h ^= untag(values$[x % 3]);",
    scalars: &["boxed$.count"],
    buffers: &["((struct boxed *)((uintptr_t)values$[1] - 2))->cells"],
    end: "for (int n$ = 0; n$ < 3; n$++) h = h * 3 + untag(values$[n$]);",
};

/// A set of pointers, in which a marker takes the place of one that is removed.
const HASHED: Scenario = Scenario {
    routines: &[Routine {
        name: "probe",
        declaration: Some("#define REMOVED ((ELEMENT *)-1)"),
        signature: "ELEMENT **NAME(ELEMENT **set, const ELEMENT *key)",
        facts: None,
        body: "\
size_t at = (uint32_t)((uintptr_t)key * 2654435761u) >> 29;
while (set[at] && set[at] != key) at = (at + 1) % 8;
return set + at;",
    }],
    start: "\
ELEMENT *set$[8] = {0}, *keys$[3] = {@part, @part, @part};
for (int n$ = 0; n$ < 3; n$++) *probe(set$, keys$[n$]) = keys$[n$];
ELEMENT *member$ = *probe(set$, keys$[x % 3]);
if (@test) *probe(set$, keys$[1]) = REMOVED;",
    buffers: &["member$"],
    end: "\
h += !*probe(set$, keys$[2]);
for (int n$ = 0; n$ < 8; n$++) h += set$[n$] == REMOVED ? 100 : set$[n$] ? set$[n$][1] : 0;",
    ..Scenario::EMPTY
};

/// One word holds both neighbours.
const XOR_LINKS: Scenario = Scenario {
    routines: &[Routine {
        name: "traverse",
        declaration: Some("struct bead { uintptr_t both; ELEMENT cells[REACH]; };"),
        signature: "uint64_t NAME(struct bead *at, uint32_t x)",
        facts: None,
        body: "\
uint64_t sum = 0;
for (struct bead *from = NULL, *next; at; from = at, at = next) {
sum = sum * 3 + at->cells[x % REACH];
next = (struct bead *)(at->both ^ (uintptr_t)from);
}
return sum;",
    }],
    start: "\
struct bead left$ = {0, {@value}}, right$ = {0, {1, @value}}, *middle$ = calloc(1, sizeof *middle$);
if (!middle$) abort();
left$.both = right$.both = (uintptr_t)middle$;
middle$->both = (uintptr_t)&left$ ^ (uintptr_t)&right$;",
    buffers: &["left$.cells", "((struct bead *)right$.both)->cells"],
    end: "\
h ^= traverse(@test ? &left$ : &right$, x);
free(middle$);",
    ..Scenario::EMPTY
};

/// A number travels as a `void *`, and a function as a number.
const NUMBER_AS_CONTEXT: Scenario = Scenario {
    routines: &[
        Routine {
            name: "from_number",
            declaration: Some("typedef uint64_t (*reader)(void *);"),
            signature: "uint64_t NAME(void *context)",
            facts: None,
            body: "return (int32_t)(intptr_t)context;",
        },
        Routine {
            name: "from_cells",
            declaration: None,
            signature: "uint64_t NAME(void *context)",
            facts: None,
            body: "return ((ELEMENT *)context)[2] ^= 5;",
        },
    ],
    start: "\
reader read$ = @test ? from_number : @test ? from_cells : (reader)1;
void *context$ = read$ == from_cells ? (void *)(@part) : (void *)(intptr_t)(int16_t)@value;",
    end: "h += read$ == (reader)1 ? !context$ : read$(context$);",
    ..Scenario::EMPTY
};

const CONSTANT_ADDRESSES: Scenario = Scenario {
    start: "\
static ELEMENT store$[2 * REACH] = {3, 1, 4};
static const uintptr_t places$[2] = {(uintptr_t)store$, (uintptr_t)store$ + REACH * sizeof(ELEMENT)};
static ELEMENT *const marks$[3] = {(ELEMENT *)8, store$ + 1, (ELEMENT *)-8};
ELEMENT *place$ = (ELEMENT *)places$[!@test];",
    buffers: &["place$", "store$"],
    end: "h += (uint64_t)place$[1] + (marks$[x % 3] == store$ + 1 ? *marks$[x % 3] : (intptr_t)marks$[x % 3]);",
    ..Scenario::EMPTY
};
