//! Pointers whose address matters to both a caller and its callee.

use super::{Routine, Scenario};

pub const ALL: &[Scenario] = &[
    DISTANCE,
    MEMBERS_APART,
    POOLS,
    SWAPPED_VIEWS,
    INTO_ITSELF,
    KEPT_TEXT,
    GROWING_LOANS,
    ADDRESS_AS_NUMBER,
];

const DISTANCE: Scenario = Scenario {
    routines: &[Routine {
        name: "distance",
        declaration: None,
        signature: "int64_t NAME(const ELEMENT *a, ELEMENT *b)",
        facts: Some(&["a.length = 2", "b.length = 2"]),
        body: "\
b[1] ^= a[0] >> 1;
return 8 * (b - a) + 2 * (a < b) + (a + 2 == b);",
    }],
    start: "\
ELEMENT *both$ = @part;
h += distance(both$ + (x & 3), both$ + (x >> 2) % 7);",
    buffers: &["both$"],
    end: "h += distance(both$ + 5, both$);",
    ..Scenario::EMPTY
};

const MEMBERS_APART: Scenario = Scenario {
routines: &[Routine {
name: "gap",
declaration: None,
signature: "int64_t NAME(const void *a, const void *b)",
facts: Some(&["a.length = 1", "b.length = 1"]),
body: "return (const char *)b - (const char *)a + *(const uint8_t *)a;",
}],
start: "\
struct { uint8_t first; uint64_t second; uint8_t third[3]; uint32_t last; } spread$ = {@value, 2, {3}, @value};
h += gap(&spread$.first, spread$.third + 1);",
scalars: &["spread$.first", "spread$.last"],
end: "h += gap(&spread$.last, &spread$.second);",
..Scenario::EMPTY
};

/// A constant points at variables, and each file has its own of both.
const POOLS: Scenario = Scenario {
routines: &[Routine {
name: "stir",
declaration: Some("\
static ELEMENT pool[2 * REACH] = {9, 8, 7};
static const struct { const char *name; ELEMENT *cells; } pools[] = {{\"low\", pool}, {\"high\", pool + REACH}};"),
signature: "uint64_t NAME(const ELEMENT *other, uint32_t x)",
facts: Some(&["other.length = REACH"]),
body: "\
pools[x & 1].cells[x % REACH] ^= other[1] ^ x;
return (uint64_t)pool[x % REACH] + pools[0].name[x & 1] + (other == pool);",
}],
start: "h ^= stir(@test ? pool : @part, @value);",
buffers: &["pool", "pools[1].cells"],
end: "\
h ^= stir(pools[1].cells, x);
h += pool[x % (2 * REACH)];",
..Scenario::EMPTY
};

const SWAPPED_VIEWS: Scenario = Scenario {
    routines: &[Routine {
        name: "swap_views",
        declaration: Some("struct view { uint8_t at; ELEMENT *cells; };"),
        signature: "void NAME(struct view *a, struct view *b)",
        facts: Some(&[
            "a.length = 1",
            "b.length = 1",
            r#""a->cells".length = REACH"#,
            r#""b->cells".length = REACH"#,
        ]),
        body: "\
struct view held = *a;
*a = *b;
*b = held;
a->cells[a->at] ^= b->cells[b->at] >> 1;",
    }],
    start: "\
struct view left$ = {1, @part}, right$ = {x % REACH, @part};
swap_views(&left$, @test ? &left$ : &right$);",
    buffers: &["left$.cells", "right$.cells"],
    end: "\
swap_views(&right$, &left$);
h += left$.cells[left$.at];",
    ..Scenario::EMPTY
};

const INTO_ITSELF: Scenario = Scenario {
    routines: &[Routine {
        name: "rewind_reel",
        declaration: Some("struct reel { ELEMENT *at; ELEMENT cells[2 * REACH]; };"),
        signature: "void NAME(struct reel *r, uint32_t x)",
        facts: Some(&["r.length = 1", r#""r->at".within = "r""#]),
        body: "\
if (r->at) *r->at ^= x;
r->at = r->cells + x % REACH;",
    }],
    start: "\
struct reel reel$ = {NULL, {@value, 2}};
rewind_reel(&reel$, @value);",
    buffers: &["reel$.at", "reel$.cells"],
    end: "\
rewind_reel(&reel$, x);
h += (uint64_t)*reel$.at + (reel$.at - reel$.cells);",
    ..Scenario::EMPTY
};

const KEPT_TEXT: Scenario = Scenario {
    routines: &[Routine {
        name: "relabel",
        declaration: None,
        signature: "const char *NAME(const char *text)",
        facts: Some(&["text.length = 3", "return.length = 3"]),
        body: "\
static const char *label = \"no\";
const char *old = label;
label = text;
return old;",
    }],
    start: "\
static const char names$[2][3] = {\"ab\", \"cd\"};
const char *label$ = @test ? \"ef\" : names$[x & 1];
h += relabel(label$)[1];
h += relabel(names$[1]) == label$;",
    end: r#"h += relabel("gh")[x & 1];"#,
    ..Scenario::EMPTY
};

/// The same address is lent with one length after another.
const GROWING_LOANS: Scenario = Scenario {
    routines: &[Routine {
        name: "prefix",
        declaration: None,
        signature: "uint64_t NAME(ELEMENT *p, size_t n, ELEMENT **end)",
        facts: Some(&[
            r#"p.length = "n""#,
            "end.length = 1",
            r#""*end".within = "p""#,
        ]),
        body: "\
*end = p + n;
return n ? p[n - 1] ^= p[0] >> 1 : 0;",
    }],
    start: "\
ELEMENT *start$ = @part, *end$ = start$;
for (size_t n$ = 0; n$ <= REACH; n$ += 1 + (x & 3)) {
h = h * 3 + prefix(start$, n$, &end$);
if (end$ != start$) h += end$[-1];
}",
    end: "h += end$ - start$;",
    ..Scenario::EMPTY
};

const ADDRESS_AS_NUMBER: Scenario = Scenario {
    routines: &[Routine {
        name: "overlap",
        declaration: None,
        signature: "int NAME(const ELEMENT *a, const ELEMENT *b)",
        facts: Some(&["a.length = REACH", "b.length = REACH"]),
        body: "return (uintptr_t)a - (uintptr_t)b < REACH * sizeof *a;",
    }],
    start: "h += overlap(@part, @part);",
    end: "h += overlap(@part, @part);",
    ..Scenario::EMPTY
};
