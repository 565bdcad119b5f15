//! Each mistake in `Scylla.toml` gets its place and a way out.

use std::fs;

use crate::project::{MANIFEST, Project, assert_contains};

#[track_caller]
fn check(manifest: impl AsRef<[u8]>, parts: &[&str]) {
    let errors = Project::with_manifest(manifest).errors();
    assert_contains(&errors, parts);
    assert_eq!(errors.matches("= help: ").count(), 1, "{errors}");
}

/// `line` is the third, after a valid library.
#[track_caller]
fn check_line(line: &str, parts: &[&str]) {
    check(format!("{MANIFEST}{line}\n"), parts);
}

#[test]
fn missing_manifest() {
    let expected = r#"error: there is no manifest at <project>/Scylla.toml
 |
 = help: create it, and name the C to translate:
         [library.my_library]
         sources = ["c/*.c"]"#;
    assert_eq!(Project::empty().errors(), expected);
}

#[test]
fn misnamed_manifest() {
    let project = Project::with_manifest(MANIFEST);
    fs::rename(project.path("Scylla.toml"), project.path("Scyla.toml")).unwrap();
    assert_contains(&project.errors(), &["rename `Scyla.toml` to `Scylla.toml`"]);
}

#[test]
fn misspelt_key() {
    let expected = r#"error: unknown key `soruces` in library `demo`
 --> Scylla.toml:2:1
  |
2 | soruces = ["c/*.c"]
  | ^^^^^^^
  |
  = help: did you mean `sources`?"#;
    let project = Project::with_manifest("[library.demo]\nsoruces = [\"c/*.c\"]\n");
    assert_eq!(project.errors(), expected);
}

#[test]
fn unknown_key() {
    check_line(
        "headers = []",
        &["Scylla.toml:3:1", "the keys are `sources`, `include`"],
    );
}

#[test]
fn glob_that_matches_nothing() {
    let expected = r#"error: `src/*.c` matches no file
 --> Scylla.toml:2:21
  |
2 | sources = ["c/*.c", "src/*.c"]
  |                     ^^^^^^^^^
  |
  = note: looked in <project>/src
  = help: correct the glob or remove it; paths are relative to the manifest"#;
    let project = Project::with_manifest("[library.demo]\nsources = [\"c/*.c\", \"src/*.c\"]\n");
    assert_eq!(project.errors(), expected);
}

#[test]
fn wrong_paths() {
    let sources = |path| format!("[library.demo]\nsources = ['{path}']");
    check(
        sources("c/anwser.c"),
        &["no file `c/anwser.c`", "did you mean `answer.c`"],
    );
    check(sources("c"), &["no file `c`", "write `c/*.c`"]);
    check(
        sources("c/***.c"),
        &["not a valid glob", "Scylla.toml:2:12"],
    );
    check_line(
        "include = ['headers']",
        &["no folder `headers`", "Scylla.toml:3:12"],
    );
    check_line(
        "include = ['c/answer.c']",
        &["the folder that holds this file"],
    );
}

#[test]
fn bad_library_names() {
    for (name, better) in [
        ("my-lib", "`my_lib`"),
        ("3des", "`lib3des`"),
        ("type", "`libtype`"),
    ] {
        let manifest = format!("[library.{name}]\nsources = ['c/*.c']");
        check(
            manifest,
            &[
                "cannot be the name of a library",
                "Scylla.toml:1:10",
                better,
            ],
        );
    }
}

#[test]
fn missing_parts() {
    check("", &["the manifest has no library", "Scylla.toml"]);
    check(
        "[library.demo]",
        &["library `demo` has no sources", "sources = ["],
    );
    check(
        "[library]\nsources = ['c/*.c']",
        &["found `sources`", "[library.my_library]"],
    );
    check(
        "[libraries.demo]\nsources = ['c/*.c']",
        &["found `libraries`"],
    );
}

#[test]
fn wrong_values() {
    check(
        "[library.demo]\nsources = 'c/*.c'",
        &["Scylla.toml:2:11", "sources = [\"c/*.c\"]"],
    );
    check_line(
        "flags = ['-O2', 3]",
        &["Scylla.toml:3:17", "expected a string"],
    );
    check_line("flags = [\"a\\u0000\"]", &["Scylla.toml:3:10", "NUL"]);
    check_line("defines = ['A']", &["`defines` must be a table"]);
    check_line("defines = { A = [] }", &["`A` must be a boolean, a number"]);
    check_line(
        "defines = { 'A B' = 1 }",
        &["cannot be the name of a macro"],
    );
    check_line("api = []", &["`api` is empty"]);
    check_line("on-unsupported = 'eror'", &["did you mean `error`?"]);
}

#[test]
fn invalid_toml() {
    check_line("api = ['a' 'b']", &["invalid TOML", "Scylla.toml:3:"]);
    check_line(
        r#"include = ["c\include"]"#,
        &["Scylla.toml:3:", "'single quotes'"],
    );
}

#[test]
fn other_encodings() {
    let utf16 = format!("\u{feff}{MANIFEST}");
    let utf16: Vec<u8> = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    check(utf16, &["saved as UTF-16", "save it as UTF-8"]);
    check(b"a = ['caf\xe9']\n", &["not UTF-8", "Scylla.toml:1:10"]);
}

#[test]
fn places_survive_a_byte_order_mark_and_crlf() {
    let manifest = "\u{feff}[library.demo]\r\nsources = ['c/*.c']\r\n  apj = []\r\n";
    check(manifest, &["Scylla.toml:3:3", "|   ^^^\n"]);
}

#[test]
fn all_errors_come_at_once_in_order() {
    let manifest = "[library.b]\nsources = ['x.c']\nflag = []\n[library.a]\nsources = ['y/*.c']\n";
    let errors = Project::with_manifest(manifest).errors();
    let places: Vec<&str> = errors
        .lines()
        .filter_map(|line| line.strip_prefix(" --> "))
        .collect();
    assert_eq!(
        places,
        ["Scylla.toml:2:12", "Scylla.toml:3:1", "Scylla.toml:5:12"]
    );
}

#[test]
fn selecting_an_unknown_library() {
    let project = Project::with_manifest(MANIFEST);
    let error = project.builder().library("dmeo").build().unwrap_err();
    assert_contains(
        &error.to_string(),
        &["has no library `dmeo`", "did you mean `demo`?"],
    );
}

#[test]
fn a_condition_is_never_false_by_mistake() {
    for (condition, expected) in [
        ("unixx", "did you mean `unix`?"),
        ("UNIX", "did you mean `unix`?"),
        ("any(unix, target_oss = \"linux\")", "`target_oss`"),
        ("not(target_os = \"linx\")", "did you mean `\"linux\"`?"),
        ("target_pointer_width = \"46\"", "condition value: `46`"),
        ("target_feature = \"avx22\"", "condition value: `avx22`"),
        ("target_env", "condition value: (none)"),
        ("features = \"fast\"", "condition name: `features`"),
        ("feature", "`feature` needs a value"),
        ("my_own", "check-cfg = ["),
        ("panic = \"abort\"", "whether `panic` is set"),
        ("test", "whether `test` is set"),
        ("docsrs", "whether `docsrs` is set"),
    ] {
        let line = format!("[library.demo.'cfg({condition})']");
        check_line(&line, &["Scylla.toml:3:15", expected]);
    }
}
