//! `freeze`, and what a build does with the copies.

use std::fs;

use scylla_build::{Builder, Output};

use crate::sandbox::{ANSWER, Run, Sandbox, assert_contains};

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
        assert_eq!(output.warnings(), [""; 0]);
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
