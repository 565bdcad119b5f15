//! One revision corrects all that the first draft assumed wrongly.

use std::collections::BTreeSet;

use expect_test::{Expect, expect};

use super::*;
use crate::lower::Draft;
use crate::lower::assumptions::Assumptions;

/// Shows the corrections that each draft asks for, and the enums of the last.
fn check(c: &str, expected: Expect) {
    let folder = Folder::with(&[("sample.c", c)]);
    let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
    let library = library(&folder.sources(), &[], &["run"], &mut sources);
    let ast = crate::clang::read(&library, &mut sources, &mut diagnostics).unwrap();
    let name = |&record: &usize| ast.records[record].declaration.name.as_str();
    let (mut assumed, mut shown) = (Assumptions::hopeful(&ast, &library), String::new());
    let program = loop {
        let draft = Draft::of(&ast, &library, &sources, &assumed, &mut diagnostics).unwrap();
        if draft.corrections.is_empty() {
            break draft.program;
        }
        shown += &format!(
            "errno: {}, untagged: {:?}, sole members: {:?}\n",
            draft.corrections.errno.is_some(),
            BTreeSet::from_iter(draft.corrections.untagged.iter().map(name)),
            BTreeSet::from_iter(draft.corrections.sole_members.keys().map(name)),
        );
        assumed.correct(draft.corrections);
    };
    let enums = program.records.iter().filter(|it| it.is_enum());
    shown += &format!(
        "enums: {:?}\n",
        Vec::from_iter(enums.map(|it| &it.item.name))
    );
    expected.assert_eq(&shown);
}

const NUMBER: &str = "
    struct number { int tag; union digits { int i; float f; } u; };
    static int twice(struct number *n) { return n->tag == 0 ? 2 * n->u.i : n->tag == 1 ? 2 * n->u.f : 0; }
";

#[test]
fn an_enum_needs_no_revision() {
    check(
        &format!("{NUMBER} int run(struct number *n) {{ return twice(n); }}"),
        expect![[r#"
            enums: ["number"]
        "#]],
    );
}

#[test]
fn an_enum_behind_raw_storage_goes_in_the_same_revision() {
    let c = "
        struct value { int tag; union any { struct number *number; long bits; } u; };
        long run(struct value *v) { return twice(v->u.number) + v->u.bits; }";
    check(
        &format!("{NUMBER}{c}"),
        expect![[r#"
        errno: false, untagged: {"any", "digits"}, sole members: {}
        enums: []
    "#]],
    );
}

#[test]
fn an_enum_behind_an_unused_member_stays() {
    let c = "
        struct value { int tag; union any { struct number *number; struct value *next; long bits; } u; };
        long run(struct value *v, struct number *n) { return twice(n) + v->u.next->u.bits; }";
    check(
        &format!("{NUMBER}{c}"),
        expect![[r#"
        errno: false, untagged: {"any"}, sole members: {}
        enums: ["number"]
    "#]],
    );
}

#[test]
fn errno_and_a_sole_member_are_found_together() {
    let c = "
        #include <errno.h>
        struct value { int tag; union any { char *text; long bits; } u; };
        int run(struct value *v) { return *v->u.text + errno; }";
    check(
        c,
        expect![[r#"
        errno: true, untagged: {"any"}, sole members: {"any"}
        enums: []
    "#]],
    );
}

#[test]
fn a_pointer_into_a_payload_is_followed_through_bytes() {
    let library = |body: &str| {
        format!("
            #include <string.h>
            {NUMBER}
            static int *kept;
            static void copy(void *to, const void *from, size_t size) {{ memcpy(to, from, size); }}
            static void use(int *p) {{ {body} }}
            int run(struct number *n) {{ if (n->tag == 0) use(&n->u.i); return twice(n) + (kept ? *kept : 0); }}")
    };
    check(
        &library("int i; copy(&i, p, sizeof i);"),
        expect![[r#"
        enums: ["number"]
    "#]],
    );
    check(
        &library("copy(&kept, &p, sizeof p);"),
        expect![[r#"
        errno: false, untagged: {"digits"}, sole members: {}
        enums: []
    "#]],
    );
}
