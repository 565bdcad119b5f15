//! `freeze`, and what a build does with the copies.

use std::fs;

use scylla_build::{Builder, Output};

use crate::sandbox::{ANSWER, COMMAND, Run, Sandbox, assert_contains};

const TARGET: &str = "thumbv7m-none-eabi";
const COPY: &str = "scylla-frozen/demo/thumbv7m-none-eabi";

/// As the first release wrote it. Published crates hold such files, so this must never change.
const FORMAT_1: &str = r#"{
  "format": 1, "scylla": "0.1.0", "target": "thumbv7m-none-eabi", "conditions": [], "features": [],
  "needs-bytemuck": false, "manifest": "Scylla.toml", "sources": ["c/demo.c"],
  "inputs": {
    "Scylla.toml": "a19dbe0c925ef93fcd9975f01fa18c47",
    "c/demo.c": "ca4ee3f989c961b8746ce1d3f2e39f74"
  },
  "modules": { "mod.rs": "855f5fc26e348e10b74e9471e802ae75" }
}"#;

fn build(sandbox: &Sandbox, target: &str) -> Output {
    let builder = Builder::new()
        .manifest(sandbox.path("Scylla.toml"))
        .target(target);
    builder
        .out_dir(sandbox.path("out"))
        .cargo_directives(false)
        .build()
        .unwrap()
}

#[test]
fn a_frozen_crate_builds_without_libclang_until_its_c_changes() {
    let sandbox = Sandbox::initialised(ANSWER);
    sandbox.hide_libclang(true);
    sandbox
        .scylla(&format!("freeze --target {TARGET}"))
        .exits(0);
    sandbox
        .cargo("run")
        .exits(101)
        .says(&["cannot find libclang", "is frozen, but not for"]);
    Run::of(sandbox.command(env!("CARGO"), "run").env("DOCS_RS", "1")).exits(0);
    sandbox.scylla("freeze").exits(0);
    sandbox.cargo("run").prints("42");
    sandbox.write("c/demo.c", &ANSWER.replace("42", "43"));
    sandbox
        .cargo("run")
        .exits(101)
        .says(&["c/demo.c has changed"]);
    sandbox.hide_libclang(false);
    sandbox
        .cargo("run")
        .prints("43")
        .says(&["run: cargo scylla freeze"]);
}

#[test]
fn format_1_is_read_whatever_the_line_endings() {
    let sandbox = Sandbox::with_c(&ANSWER.replace('\n', "\r\n"), "");
    sandbox.write(&format!("{COPY}/frozen.json"), FORMAT_1);
    sandbox.write(
        &format!("{COPY}/mod.rs"),
        "pub fn answer() -> i32 { 6 * 7 }\r\n",
    );
    let is_thawed = |target| {
        let output = build(&sandbox, target);
        assert!(
            output
                .warnings()
                .iter()
                .all(|it| it.contains("earlier release"))
        );
        fs::read_to_string(output.libraries()[0].root())
            .unwrap()
            .contains("6 * 7")
    };
    assert!(is_thawed(TARGET));
    assert!(!is_thawed("aarch64-unknown-none"));
}

#[test]
fn every_kind_of_staleness_is_noticed_and_mended() {
    let sandbox = Sandbox::with_c(
        "#include \"../value.h\"\nint answer(void) { return VALUE; }",
        "",
    );
    sandbox.write("value.h", "#define VALUE 1\n");
    let freeze = format!("freeze --target {TARGET}");
    sandbox
        .scylla_changing_nothing("freeze --check")
        .exits(1)
        .says(&["missing or stale"]);
    sandbox.scylla(&freeze).exits(0);
    sandbox.write(&format!("{COPY}/notes.txt"), "mine");
    for (file, text, reason) in [
        ("value.h", "#define VALUE 2\n", "value.h has changed"),
        (
            "c/more.c",
            "int more(void) { return 1; }",
            "matches other files",
        ),
        (
            "Scylla.toml",
            "[library.demo]\nsources = ['c/*.c']\napi = ['answer']",
            "Scylla.toml has changed",
        ),
    ] {
        sandbox.write(file, text);
        assert_contains(&build(&sandbox, TARGET).warnings().concat(), &[reason]);
        sandbox.scylla_changing_nothing("freeze --check").exits(1);
        sandbox.scylla(&freeze).exits(0);
        assert_eq!(build(&sandbox, TARGET).warnings(), [""; 0]);
    }
    sandbox.scylla_changing_nothing("freeze --check").exits(0);
    assert!(!sandbox.path(&format!("{COPY}/more.rs")).exists());
    assert_eq!(sandbox.read(&format!("{COPY}/notes.txt")), "mine");
}

#[test]
fn edits_and_newer_formats_are_neither_used_nor_overwritten() {
    let sandbox = Sandbox::with_c(ANSWER, "");
    sandbox.write(&format!("{COPY}/mod.rs"), "// My own.\n");
    for (record, reason) in [
        (FORMAT_1, "mod.rs has been edited"),
        (r#"{"format": 2}"#, "needs a newer Scylla"),
        ("<<<<<<< HEAD", "frozen.json is unreadable"),
        (
            &FORMAT_1.replace("mod.rs", "../../../src/main.rs"),
            "which is not a module",
        ),
    ] {
        sandbox.write(&format!("{COPY}/frozen.json"), record);
        assert_contains(&build(&sandbox, TARGET).warnings().concat(), &[reason]);
        sandbox
            .scylla_changing_nothing("freeze")
            .exits(2)
            .says(&[reason]);
    }
}

#[test]
fn c_that_stays_c_cannot_be_frozen() {
    let sandbox = Sandbox::with_c(ANSWER, "opaque = [\"answer\"]");
    let run = sandbox.scylla_changing_nothing("freeze");
    run.exits(1)
        .says(&["keeps functions in C", "demo.c: answer"]);
}

#[test]
fn a_change_in_what_the_preprocessor_finds_is_noticed() {
    let sandbox = Sandbox::with_c(
        "#include \"value.h\"\n#include <vendor.h>\n#define DATA \"data.txt\"\n\
         #if __has_include(\"option.h\")\nint option(void) { return 1; }\n#endif\n\
         #ifdef __has_embed\nint data(void) { return\n#embed DATA limit(1)\n; }\n#endif\n\
         int answer(void) { return VALUE + VENDOR; }",
        "include = ['e*', 'late']\n",
    );
    let outside = Sandbox::empty();
    sandbox.append(
        "Scylla.toml",
        &format!("flags = ['-isystem', {:?}]", outside.path("")),
    );
    outside.write("vendor.h", "#define VENDOR 1\n");
    sandbox.write("early/unused.h", "");
    sandbox.write("late/value.h", "#define VALUE 1\n");
    sandbox.write("c/data.txt", "\n");
    let freeze = format!("freeze --target {TARGET}");
    sandbox.scylla(&freeze).exits(0);
    let assert_stale = |reason| {
        assert_contains(&build(&sandbox, TARGET).warnings().concat(), &[reason]);
        sandbox.scylla_changing_nothing("freeze --check").exits(1);
        sandbox.scylla(&freeze).exits(0);
        assert_eq!(build(&sandbox, TARGET).warnings(), [""; 0]);
    };
    for (file, text, reason) in [
        ("early/value.h", "#define VALUE 2", "early/value.h is new"),
        ("earlier/value.h", "#define VALUE 4", "other folders"),
        ("c/value.h", "#define VALUE 3", "c/value.h is new"),
        ("late/option.h", "", "late/option.h is new"),
        ("c/data.txt", "\r\n", "c/data.txt has changed"),
    ] {
        sandbox.write(file, text);
        assert_stale(reason);
    }
    outside.write("vendor.h", "#define VENDOR 2\n");
    assert_stale("vendor.h has changed");
    fs::remove_file(sandbox.path("late/option.h")).unwrap();
    assert_stale("late/option.h is gone");
}

#[test]
fn lines_may_end_in_cr_alone() {
    let sandbox = Sandbox::with_c("// The answer.\rint answer(void) { return 42; }\r", "");
    sandbox
        .scylla(&format!("freeze --target {TARGET}"))
        .exits(0);
    assert_eq!(build(&sandbox, TARGET).warnings(), [""; 0]);
}

#[test]
fn the_environment_may_only_say_where_the_system_is() {
    let (sandbox, system) = (
        Sandbox::with_c("#include <a.h>\nint a = A;", ""),
        Sandbox::empty(),
    );
    system.write("a.h", "#define A 1\n");
    let freeze = |flags: &str| {
        let mut command = sandbox.command(COMMAND, &format!("scylla freeze --target {TARGET}"));
        Run::of(command.env("SCYLLA_CFLAGS", flags))
    };
    let located = format!("-isystem {:?}", system.path(""));
    freeze(&format!("{located} -DB=2"))
        .exits(2)
        .says(&["`-DB=2` in `SCYLLA_CFLAGS`", "move it to `flags`"]);
    assert!(!sandbox.path("scylla-frozen").exists());
    freeze(&located).exits(0);
    assert_contains(&sandbox.read(&format!("{COPY}/frozen.json")), &["-isystem"]);
    drop(system);
    assert_eq!(build(&sandbox, TARGET).warnings(), [""; 0]);
}

#[test]
fn freezing_again_ends_the_warning_about_an_earlier_release() {
    let sandbox = Sandbox::with_c(ANSWER, "");
    sandbox
        .scylla(&format!("freeze --target {TARGET}"))
        .exits(0);
    let path = format!("{COPY}/frozen.json");
    let mut record: serde_json::Value = serde_json::from_str(&sandbox.read(&path)).unwrap();
    for (release, is_earlier) in [("0.1.0", true), ("0.0.9+7", true), ("99.0.0", false)] {
        record["scylla"] = release.into();
        sandbox.write(&path, &record.to_string());
        let warnings = build(&sandbox, TARGET).warnings().concat();
        assert_eq!(
            warnings.contains("earlier release"),
            is_earlier,
            "{release}"
        );
        // The Rust is the same, so nothing is stale.
        sandbox.scylla_changing_nothing("freeze --check").exits(0);
        sandbox
            .scylla(&format!("freeze --target {TARGET}"))
            .exits(0);
        assert_eq!(build(&sandbox, TARGET).warnings(), [""; 0]);
    }
}

#[test]
fn a_copy_moves_with_a_crate_whose_manifest_is_in_a_folder() {
    let (sandbox, moved) = (Sandbox::plain(), Sandbox::plain());
    for it in [&sandbox, &moved] {
        it.write(
            "c/Scylla.toml",
            "[library.demo]\nsources = ['a.c']\nflags = ['-Iheaders']",
        );
        it.write("c/a.c", "#include <a.h>\nint a(void) { return A; }");
        it.write("headers/a.h", "#define A 1\n");
    }
    let freeze = format!("freeze --scylla-toml c/Scylla.toml --target {TARGET}");
    sandbox.scylla(&freeze).exits(0);
    fs::rename(
        sandbox.path("c/scylla-frozen"),
        moved.path("c/scylla-frozen"),
    )
    .unwrap();
    assert_contains(
        &moved.read(&format!("c/{COPY}/frozen.json")),
        &["\"../headers/a.h\""],
    );
    moved
        .scylla_changing_nothing(&format!("{freeze} --check"))
        .exits(0);
}
