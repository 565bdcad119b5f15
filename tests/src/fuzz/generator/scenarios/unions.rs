//! Unions that random members do not give.

use super::{Routine, Scenario};

pub const ALL: &[Scenario] = &[
    ALIASED_TAGS,
    STALE_TAG,
    COMMON_START,
    CONSTANT_WORDS,
    POINTER_OR_INLINE,
];

/// The callee changes the variant through one pointer, after testing it through another.
const ALIASED_TAGS: Scenario = Scenario {
    routines: &[Routine {
        name: "convert",
        declaration: Some(
            "struct number { enum { WHOLE, HALVES } kind; union { uint32_t whole; uint16_t halves[2]; }; };",
        ),
        signature: "uint64_t NAME(struct number *a, struct number *b)",
        facts: Some(&[]),
        body: "\
if (a->kind != WHOLE) return b->kind == HALVES ? b->halves[1] : 1;
uint32_t old = a->whole;
*b = (struct number){HALVES, .halves = {old, a->whole >> 3}};
return a->kind == WHOLE ? a->whole : old + a->halves[1];",
    }],
    start: "\
struct number numbers$[2] = {{WHOLE, {@value}}, {.kind = HALVES, .halves = {1, @value}}};
h ^= convert(&numbers$[x & 1], &numbers$[x >> 1 & 1]);",
    end: "\
h ^= convert(numbers$, numbers$);
if (numbers$[1].kind == HALVES) h += numbers$[1].halves[0];",
    ..Scenario::EMPTY
};

/// A tag is tested, and then changed behind a call.
const STALE_TAG: Scenario = Scenario {
    routines: &[Routine {
        name: "flip",
        declaration: Some(
            "struct either { _Bool is_signed; union { uint32_t magnitude; int32_t value; } as; };",
        ),
        signature: "void NAME(struct either *e)",
        facts: Some(&[]),
        body: "\
if (e->is_signed) {
e->is_signed = 0;
e->as.magnitude = e->as.value < 0 ? -e->as.value : e->as.value;
} else {
e->as.value = -(int32_t)(e->as.magnitude & 0xffff);
e->is_signed = 1;
}",
    }],
    start: "\
struct either either$ = {1, {.value = (int16_t)@value}};
if (@test) flip(&either$);",
    end: "\
if (either$.is_signed) {
if (@test) flip(&either$);
h += either$.as.value;
} else {
h += either$.as.magnitude;
}",
    ..Scenario::EMPTY
};

const COMMON_START: Scenario = Scenario {
    routines: &[Routine {
        name: "measure",
        declaration: Some(
            "\
struct header { uint8_t type, hops; };
struct small { uint8_t type, hops; uint16_t payload; };
struct large { uint8_t type, hops; uint64_t payload[2]; };
union message { struct header any; struct small small; struct large large; };",
        ),
        signature: "uint64_t NAME(union message *m)",
        facts: Some(&[]),
        body: "\
m->any.hops++;
return m->any.type == 1 ? m->small.payload : m->large.payload[m->large.hops & 1];",
    }],
    start: "\
union message *message$ = malloc(sizeof *message$);
if (!message$) abort();
if (@test) message$->small = (struct small){1, 2, @value};
else message$->large = (struct large){2, 3, {@value, @value}};
h ^= measure(message$);",
    end: "\
h ^= measure(message$);
free(message$);",
    ..Scenario::EMPTY
};

const CONSTANT_WORDS: Scenario = Scenario {
routines: &[Routine {
name: "word_at",
declaration: Some("union word { uint32_t bits; float real; uint8_t bytes[4]; struct { signed low : 5, high : 27; } signs; };"),
signature: "union word NAME(uint32_t index)",
facts: Some(&[]),
body: "\
static const union word words[] = {{.real = -1.25f}, {0xfedcba98}, {.bytes = {1, 2, 3, 4}}, {.signs = {-2, 3}}};
return words[index & 3];",
}],
start: "\
union word word$ = word_at(@value);
h += word_at(x).bytes[3] + (union word){.real = @real}.bits;",
scalars: &["word$.bits", "word$.bytes[2]", "word$.signs.low"],
end: "h += (@test ? word$ : word_at(1)).signs.high;",
..Scenario::EMPTY
};

/// A short buffer is inside the union, and a long one is behind it.
const POINTER_OR_INLINE: Scenario = Scenario {
    routines: &[Routine {
        name: "contents",
        declaration: Some(
            "struct text { size_t length; union { ELEMENT inside[REACH]; ELEMENT *outside; }; };",
        ),
        signature: "ELEMENT *NAME(struct text *t)",
        facts: None,
        body: "return t->length > REACH ? t->outside : t->inside;",
    }],
    start: "\
struct text text$ = {REACH, {{@value, 2}}};
if (@test) {
text$.outside = @part;
text$.length = 100;
}
ELEMENT *contents$ = contents(&text$);",
    buffers: &["contents$"],
    end: "h += contents(&text$)[1];",
    ..Scenario::EMPTY
};
