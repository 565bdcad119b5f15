//! What cannot cross between C and Rust, and what the manifest gets wrong about it.

use std::fs;
use std::process::Command;

use scylla_tests::translation::WORKER_COMMAND;

use crate::project::{HARNESS, MANIFEST, Project, Run, assert_contains};

const SUM: &str = "int sum(const int *items, int count) {\n  int total = 0;\n  while (count--) total += items[count];\n  return total;\n}\n";

fn project(settings: &str, c: &str) -> Project {
    let project = Project::with_manifest(format!("{MANIFEST}{settings}\n"));
    project.write("c/more.c", c);
    project
}

#[track_caller]
fn check(settings: &str, c: &str, parts: &[&str]) {
    let errors = project(settings, c).errors();
    assert_contains(&errors, parts);
    assert_contains(&errors, &["= help: "]);
}

#[test]
fn entries_that_match_nothing() {
    check(
        "opaque = ['anwser']",
        SUM,
        &["Scylla.toml:3:11", "did you mean `answer`?"],
    );
    check(
        "opaque = ['ore.c']",
        SUM,
        &["Scylla.toml:3:11", "matches no file"],
    );
    check(
        "expose = ['other_*']",
        SUM,
        &["Scylla.toml:3:11", "matches no function"],
    );
    check(
        "functions.sums.rust = 'crate::sum'",
        SUM,
        &["Scylla.toml:3:11", "did you mean `sum`?"],
    );
}

#[test]
fn facts_that_do_not_fit() {
    for (fact, expected) in [
        ("pointers.items.length = 'cuont'", "did you mean `count`?"),
        ("pointers.item.length = 'count'", "no parameter `item`"),
        ("pointers.count.length = 1", "`count` is not a pointer"),
        (
            "pointers.items.length = 'items'",
            "`items` is not an integer",
        ),
        (
            "pointers.items.length = '*items'",
            "needed before it can be read",
        ),
        (
            "pointers.items.length = 'count; abort()'",
            "not an expression",
        ),
        ("pointers.items.lenght = 1", "did you mean `length`?"),
        ("pointers.items.ownership = 'mine'", "`borrowed`, `kept`"),
        ("rust = 'crate::f(); evil'", "the path of a function"),
    ] {
        check(
            &format!("functions.sum.{fact}"),
            SUM,
            &["Scylla.toml:3:", expected],
        );
    }
}

#[test]
fn a_mutability_annotation_that_does_not_fit() {
    let c = "__attribute__((annotate(\"scylla_opaque\"), annotate(\"scylla_mutability(mut, _)\")))\n\
             void clear(int *p) { *p = 0; }";
    check("", c, &["does not fit `clear`", "c/more.c:2:6"]);
}

#[test]
fn a_function_without_a_body() {
    let c = "int random_number(void);\nint roll(void) { return random_number(); }";
    let expected = [
        "neither supplied in Rust nor opaque",
        "[library.demo.functions.random_number]",
    ];
    check("", c, &expected);
    check("opaque = ['roll']", c, &expected);
    check("on-unsupported = 'opaque'", c, &expected);
}

#[test]
fn a_missing_length_shows_the_line_to_add() {
    let line = r#"[library.demo.functions.sum] in Scylla.toml: pointers.items = { length = "…" }"#;
    check("expose = ['sum']", SUM, &["c/more.c:1:5", line]);
    let c = "const char *name(void) { return \"x\"; }\nint first(void) { return name()[0]; }";
    check(
        "api = ['first']\nopaque = ['name']",
        c,
        &["c/more.c:2:5", "pointers.return = { length"],
    );
}

#[test]
fn overlapping_arguments_of_a_supplied_function() {
    let c = "void mix(char *out, const char *in);\nvoid twice(char *p) {\n  mix(p + 1, p);\n}";
    let expected = [
        "may overlap `in`",
        "c/more.c:3:3",
        "pointers.in = { copy = true }",
    ];
    check("functions.mix.rust = 'crate::mix'", c, &expected);
}

#[test]
fn what_cannot_cross() {
    let c = "int call(int (*f)(void)) { return f(); }\nint answer(void);\nint run(void) { return call(answer); }";
    check(
        "opaque = ['call']",
        c,
        &["c/more.c:3:5", "function pointer", r#"opaque = ["run"]"#],
    );
    let c = "struct pair { int a, b; };\nint first(struct pair p) { return p.a; }";
    check(
        "expose = ['first']",
        c,
        &["c/more.c:2:5", "a struct by value"],
    );
    let c = "char *name(void);\nint first(void) { return *name(); }";
    check(
        "functions.name.rust = 'crate::name'",
        c,
        &["Scylla.toml:3:11", "returns a pointer"],
    );
    let c = "#include <string.h>\nvoid one(void) { strtok(0, \"1\"); }\nvoid two(void) { strtok(0, \"2\"); }";
    check("opaque = ['one']", c, &["c/more.c:3:6", "`strtok`"]);
    let c = "void one(void) {}\nlong two(void) { one(); return (long)two; }";
    check(
        "opaque = ['one']",
        c,
        &["c/more.c:2:32", "function pointer as data"],
    );
    let c = "long one(void) { return 1; }\nvoid two(void) { ((void (*)(void))one())(); }";
    check(
        "opaque = ['one']",
        c,
        &["c/more.c:2:", "function pointer as data"],
    );
    let c = "long one(void) { static int n; return (long)&n; }\nint two(int n) { return *(n ? &n : (int *)one()); }";
    check(
        "opaque = ['one']",
        c,
        &["c/more.c:2:", "an integer into a pointer"],
    );
    let c = "#include <stdlib.h>\nvoid one(void) { srand(1); }\nint two(void) { return rand(); }";
    check("opaque = ['one']", c, &["c/more.c:3:24", "state of `rand`"]);
    check("expose = ['two']", c, &["state of `rand`"]);
}

#[test]
fn a_reference_that_c_would_keep() {
    let c = "static char *kept;\nstatic void keep(char *p) { kept = p; }\nvoid watch(char *p) { keep(p); }";
    check(
        "opaque = ['keep']",
        c,
        &["c/more.c:3:", "may be kept after the call"],
    );
}

#[test]
fn a_function_without_a_body_keeps_a_reference_unless_it_is_said_not_to() {
    let c = "int look(const char *p);\nint watch(const char *p) { return look(p); }";
    check(
        "opaque = ['look']",
        c,
        &["c/more.c:2:", "may be kept after the call"],
    );
    let settings = "opaque = ['look']\nfunctions.look.pointers.p.ownership = 'borrowed'";
    project(settings, c).builder().build().unwrap();
}

#[test]
fn a_function_that_needs_raw_pointers_cannot_be_said_to_be_safe() {
    let c = "static char *kept;\nvoid keep(char *p) { kept = p; }";
    check(
        "opaque = ['keep']\nfunctions.keep.safe = true",
        c,
        &[
            "c/more.c:2:6",
            "needs raw pointers",
            "[library.demo.functions.keep]",
        ],
    );
}

#[test]
fn a_failing_c_compiler() {
    let c = "void broken(void) { __asm__(\"no such instruction\"); }";
    check(
        "opaque = ['more.c']",
        c,
        &["cannot compile", "more.c", "`CC`"],
    );
}

#[test]
fn what_stays_in_c_is_warned_of_and_reported() {
    let c = "void pause(void) {\n  __asm__ volatile(\"nop\");\n}\n";
    let project = project("on-unsupported = 'opaque'", c);
    let output = project.builder().build().unwrap();
    let [warning] = output.warnings() else {
        panic!("{:?}", output.warnings());
    };
    assert_contains(warning, &["`pause` stays in C", "assembly", "c/more.c:2:3"]);
    let report = output.libraries()[0]
        .c_archive()
        .unwrap()
        .with_file_name("report.txt");
    assert_contains(
        &fs::read_to_string(report).unwrap(),
        &["more.c: pause: ", "assembly"],
    );
    assert_eq!(fs::read_to_string(project.path("c/more.c")).unwrap(), c);
}

#[test]
fn a_missing_c_compiler_matters_only_if_something_stays_in_c() {
    let translate = |settings| {
        let project = project(settings, SUM);
        let mut harness = Command::new(HARNESS);
        harness
            .arg(WORKER_COMMAND)
            .arg(project.path("Scylla.toml"))
            .arg("demo")
            .arg(project.path(""));
        assert!(Run::of(harness.env("CC", "no-compiler")).succeeded);
        fs::read_to_string(project.path("translate.json")).unwrap()
    };
    assert_contains(&translate("on-unsupported = 'opaque'"), &["\"Ok\""]);
    assert_contains(
        &translate("opaque = ['sum']"),
        &["the C compiler cannot be run", "no-compiler", "`CC`"],
    );
}

#[test]
fn a_refusal_says_when_only_c_needs_the_function() {
    check(
        "api = ['outer']\nopaque = ['outer']",
        "static int inner(void) { __asm__(\"nop\"); return 1; }\nint outer(void) { return inner(); }\n",
        &["`inner` is used by code that stays in C"],
    );
}
