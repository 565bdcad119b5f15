//! What the cut makes of small libraries.

use expect_test::{Expect, expect};

use super::reading::{Effect, Passed, Readings};
use super::{Cut, Dossier, Problem, search};
use crate::clang::{self, ast::Ast};
use crate::library::Library;
use crate::manifest::testing::sample;
use crate::source::Sources;

/// `keys` are added to the library's table.
fn read(c: &str, keys: &str) -> (Ast, Library, Sources) {
    let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
    let (library, _folder) = sample(c, keys, &mut sources);
    let ast = clang::read(&library, &mut sources, &mut diagnostics);
    assert_eq!(diagnostics, []);
    (ast.unwrap(), library, sources)
}

/// Shows what may happen to the first argument of each function, and to the pointers behind it.
fn check_pointers(c: &str, keys: &str, expected: Expect) {
    let (ast, library, sources) = read(c, &format!("opaque = ['*']\n{keys}"));
    let readings = Readings::new(&ast);
    let dossier = Dossier::new(&ast, &library, &sources, &readings);
    let effects = |passed: &Passed| {
        let mut all = vec![
            (Effect::FOLLOWED, "followed"),
            (Effect::WRITTEN, "written"),
            (Effect::KEPT, "kept"),
            (Effect::FREED, "freed"),
        ];
        all.retain(|&(effect, _)| passed.may_be(effect));
        Vec::from_iter(all.into_iter().map(|(_, word)| word)).join(" ")
    };
    let mut lines = Vec::new();
    for &function in &ast.api.functions {
        let passed = dossier.passed(function, 0);
        lines.push(format!(
            "{}: [{}], behind [{}], outlives: {}, mutable: {}\n",
            dossier.name(function),
            effects(&passed),
            effects(&passed.behind()),
            passed.may_outlive_call(),
            passed.is_mutable(),
        ));
    }
    lines.sort();
    expected.assert_eq(&lines.concat());
}

/// Shows each cut that is tried, with a pipeline that refuses to translate these functions.
fn check_search(c: &str, keys: &str, refused: &[&str], expected: Expect) {
    let (mut ast, library, sources) = read(c, keys);
    let (mut log, mut diagnostics) = (String::new(), Vec::new());
    let translate = |dossier: Dossier, cut: &Cut, _: &mut Vec<_>| {
        let [rust, c] = [&cut.rust, &cut.c].map(|side| {
            let mut names = Vec::from_iter(side.iter().map(|&it| &*dossier.declaration(it).name));
            names.sort();
            names.join(" ")
        });
        log += &format!("Rust [{rust}], C [{c}]\n");
        let mut functions = cut.rust.iter().filter_map(|it| it.function());
        match functions.find(|&it| refused.contains(&dossier.name(it))) {
            Some(it) => Err(vec![Problem::within(dossier, it, "refused".into(), None)]),
            None => Ok(()),
        }
    };
    search(&mut ast, &library, &sources, &mut diagnostics, translate);
    for diagnostic in diagnostics {
        log += &format!("{:?}: {}\n", diagnostic.severity, diagnostic.message);
    }
    expected.assert_eq(&log);
}

#[test]
fn effects_flow_from_callee_to_caller() {
    check_pointers(
        "void free(void *);
         static const int *saved;
         int reads(const int *p) { return *p; }
         void writes(const int *p) { *(int *)p = 0; }
         void stores(const int *p) { saved = p; }
         void frees(int *p) { free(p); }
         const int *returns(const int *p) { return p + 1; }
         void recurs(const int *p, int n) { if (n) recurs(p, n - 1); else writes(p); }
         void stores_inner(int *const *p) { stores(*p); }",
        "",
        expect![[r#"
            frees: [written kept freed], behind [], outlives: true, mutable: true
            reads: [followed], behind [], outlives: false, mutable: false
            recurs: [followed written], behind [], outlives: false, mutable: true
            returns: [], behind [], outlives: true, mutable: false
            stores: [written kept], behind [], outlives: true, mutable: true
            stores_inner: [followed], behind [written kept], outlives: false, mutable: false
            writes: [followed written], behind [], outlives: false, mutable: true
        "#]],
    );
}

#[test]
fn the_manifest_has_the_last_word() {
    check_pointers(
        "void unseen(const int *);
         void assumed(const int *p) { unseen(p); }
         void stated(const int *p) { unseen(p); }",
        "functions.stated.pointers.p = { ownership = 'borrowed', mutable = false }",
        expect![[r#"
            assumed: [written kept], behind [], outlives: true, mutable: true
            stated: [], behind [], outlives: false, mutable: false
        "#]],
    );
}

const CHAIN: &str = "static int leaf(int n) { return n + 1; }
    static int middle(int n) { return leaf(n); }
    int top(int n) { return middle(n); }";

#[test]
fn only_what_is_refused_moves_to_c() {
    check_search(
        CHAIN,
        "on-unsupported = 'opaque'",
        &["middle"],
        expect![[r#"
            Rust [leaf middle top], C []
            Rust [leaf top], C [middle]
            Warning: `middle` stays in C: refused
        "#]],
    );
}

#[test]
fn nothing_moves_without_leave() {
    check_search(
        CHAIN,
        "opaque = ['leaf']",
        &["middle"],
        expect![[r#"
        Rust [middle top], C [leaf]
        Error: refused
    "#]],
    );
}
