//! What becomes of tagged unions, and the errors for what is wrongly stated about a type.

use crate::project::{MANIFEST, Project, assert_contains};

const CASES: &str = "typedef struct { char tag; union { int small; long large; }; } cases;\n";
const SLICE: &str = "struct bytes { unsigned char *elt; unsigned long len; };\n";

fn project(types: &str, c: &str) -> Project {
    let project = Project::with_manifest(format!("{MANIFEST}[library.demo.types]\n{types}"));
    project.write("c/types.c", c);
    project
}

#[test]
fn regular_use_gives_an_enum_and_a_match() {
    let c = "enum { SMALL, LARGE };\n\
             long get(cases c) { if (c.tag == SMALL) return c.small; else if (c.tag == LARGE) return c.large; return 0; }\n\
             void set(cases *c, long n) { c->large = n; c->tag = LARGE; }";
    let project = project("", &format!("{CASES}{c}"));
    project.builder().build().unwrap();
    assert_contains(
        &project.rust(),
        &[
            "pub enum cases",
            "cases::SMALL(small) => small as i64",
            "*c = cases::LARGE(n);",
        ],
    );
}

#[test]
fn misuse_of_a_stated_enum_is_an_error_at_its_line() {
    for (c, message) in [
        (
            "cases f(void) { return (cases){0, {.large = 0}}; }",
            "`large` is used where the tag is 0, which is `small`",
        ),
        (
            "long f(cases c) { return c.tag == 0 ? c.large : 0; }",
            "`large` is used where the tag is 0",
        ),
        (
            "long f(cases c) { return c.large; }",
            "`large` is used where the tag may be 0",
        ),
        (
            "void f(cases *c) { c->tag = 1; }",
            "becomes 1 without the whole of `large`",
        ),
        (
            "void f(cases *c) { c->tag = 2; }",
            "its tags end at 1, and this is 2",
        ),
        (
            "cases f(char tag) { return (cases){tag}; }",
            "not a constant",
        ),
        (
            "int *f(cases *c) { return c->tag ? 0 : &c->small; }",
            "may outlive its tag",
        ),
        (
            "char f(cases *c) { return ((char *)c)[8]; }",
            "seen at another type",
        ),
    ] {
        let errors = project("cases.adt = true", &format!("{CASES}{c}")).errors();
        assert_contains(
            &errors,
            &[
                "`cases` is an enum, but",
                message,
                "--> c/types.c:2:",
                "= help: ",
            ],
        );
    }
}

#[test]
fn a_bad_table_is_an_error_in_the_manifest() {
    for (types, message) in [
        ("byte.slice = true", "did you mean `bytes`?"),
        ("bytes.slices = true", "did you mean `slice`?"),
        ("bytes.slice = 1", "`slice` must be `true` or `false`"),
        ("bytes = true", "`types.bytes` must be a table"),
        ("bytes.empty-variants = ['a b']", "must be an identifier"),
        (
            "bytes.empty-variants = ['End']",
            "it must be `scylla_adt` too",
        ),
        ("bytes.adt = true", "an integer tag, and a union"),
        ("bytes = { slice = true, tuple = true }", "only one of"),
    ] {
        let errors = project(
            types,
            &format!("{SLICE}int f(struct bytes b) {{ return b.len; }}"),
        )
        .errors();
        assert_contains(&errors, &[message, "--> Scylla.toml:4:"]);
    }
}

#[test]
fn a_misspelt_annotation_is_an_error() {
    let c = "struct __attribute__((annotate(\"scylla_tupel\"))) p { int x; };\nint f(struct p p) { return p.x; }";
    assert_contains(
        &project("", c).errors(),
        &[
            "a type cannot be `scylla_tupel`",
            "--> c/types.c:1:",
            "`scylla_tuple`",
        ],
    );
}

#[test]
fn a_slice_that_cannot_be_a_reference_is_refused() {
    for (c, message) in [
        (
            "struct bytes kept;\nvoid f(struct bytes b) { kept = b; }",
            "`f` may keep a pointer that it is lent",
        ),
        (
            "void f(struct bytes *b) { *--b->elt = 0; }",
            "may move back to before its slice",
        ),
        (
            "void free(void *);\nvoid f(struct bytes b) { free(b.elt); }",
            "may own its memory",
        ),
        (
            "void f(struct bytes *a, struct bytes *b) { a->elt[0] = b->elt[0] = 0; *a = *b; }",
            "into the same memory as another pointer",
        ),
    ] {
        let errors = project("bytes.slice = true", &format!("{SLICE}{c}")).errors();
        assert_contains(&errors, &[message, "= help: "]);
    }
}

#[test]
fn a_constant_that_cannot_be_public_gets_a_warning_if_api_selects_it() {
    let c = "static int one(void (*f)(void)) { return 1; }\n\
             int (*const steps[])(void (*)(void)) = {one};\n\
             static int count; int *const counter = &count; int next(void) { return ++*counter; }\n\
             typedef struct { const char *name; } kind; const kind plain = {\"plain\"};\n\
             int is_plain(const kind *k) { return k == &plain; }\n";
    let warnings = |api: &str| {
        let project = Project::with_manifest(format!("{MANIFEST}{api}"));
        project.write("c/constants.c", c);
        project.builder().build().unwrap().warnings().concat()
    };
    assert_contains(
        &warnings("api = ['*']"),
        &[
            "`steps` cannot be public, because it holds function pointers",
            "`counter` cannot be public, because it leads to memory that can change",
            "`plain` cannot be public",
        ],
    );
    assert!(!warnings("").contains("cannot be public"));
}
