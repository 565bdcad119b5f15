//! Each fault in the C, or in what the manifest says about it, gets its place and a way out.

use crate::project::{MANIFEST, Project, assert_contains};

const INLINE_ASSEMBLY: &str = "void pause(void) {\n  __asm__ volatile(\"nop\");\n}\n";

fn errors_of(c: impl AsRef<[u8]>) -> String {
    let project = Project::with_manifest(MANIFEST);
    project.write("c/bad.c", c);
    project.errors()
}

#[test]
fn syntax_error() {
    let errors = errors_of("int f(void) {\n  return 1\n}\n");
    assert_contains(
        &errors,
        &["expected ';'", "--> c/bad.c:2:11", "return 1", "= help: "],
    );
}

#[test]
fn missing_header() {
    let errors = errors_of("#include \"config.h\"\n");
    assert_contains(&errors, &["config.h", "--> c/bad.c:1:10"]);
    assert_contains(errors.split("= help: ").nth(1).unwrap(), &["include"]);
}

#[test]
fn unsupported_c() {
    assert_contains(
        &errors_of(INLINE_ASSEMBLY),
        &["assembly", "--> c/bad.c:2:3", r#"opaque = ["pause"]"#],
    );
}

#[test]
fn integer_turned_into_a_pointer() {
    let errors = errors_of("int peek(unsigned long address) {\n  return *(int *)address;\n}\n");
    assert_contains(&errors, &["pointer", "--> c/bad.c:2:", "= help: "]);
}

#[test]
fn api_entry_that_matches_nothing() {
    let project = Project::with_manifest(format!("{MANIFEST}api = ['answer', 'question_*']"));
    assert_contains(
        &project.errors(),
        &["question_*", "--> Scylla.toml:3:18", "= help: "],
    );
}

#[test]
fn c_that_the_api_does_not_reach_is_not_an_error() {
    let project = Project::with_manifest(format!("{MANIFEST}api = ['answer']"));
    project.write("c/bad.c", INLINE_ASSEMBLY);
    assert_eq!(project.builder().build().unwrap().libraries().len(), 1);
}

#[test]
fn error_on_a_line_that_is_not_utf_8() {
    let errors = errors_of(b"/* caf\xe9 */ int x = ;\r\n");
    assert_contains(&errors, &["--> c/bad.c:1:20", "int x = ;"]);
}

#[test]
fn every_file_and_library_is_reported_at_once() {
    let manifest = "[library.a]\nsources = ['a?.c']\n[library.b]\nsources = ['b.c']\n\
                    [library.c]\nsources = ['none.c']\n";
    let project = Project::with_manifest(manifest);
    project.write("a1.c", "int x = ;\n");
    project.write("a2.c", "int y = ;\n");
    project.write("b.c", INLINE_ASSEMBLY);
    assert_contains(
        &project.errors(),
        &["--> a1.c:", "--> a2.c:", "--> b.c:", "--> Scylla.toml:6"],
    );
}
