//! Whole crates, built by Cargo.

use std::fs;
use std::process::Command;

use scylla_tests::checkout;

use crate::project::{Project, Run};

/// The language and the text of each fenced block.
fn code_blocks(markdown: &str) -> impl Iterator<Item = (&str, &str)> {
    let blocks = markdown.split("```").skip(1).step_by(2);
    blocks.filter_map(|block| block.split_once('\n'))
}

#[test]
fn a_crate_that_is_set_up_by_hand_runs() {
    let manual = fs::read_to_string(checkout().join("docs/manifest.md")).unwrap();
    let section = manual
        .split("\n## ")
        .find(|it| it.starts_with("Setting up by hand"));
    let section = section.unwrap();
    let project = Project::empty();
    for (language, text) in code_blocks(section) {
        if language == "sh" {
            let script = text.replace("../scylla/", "\"$CHECKOUT\"/");
            let mut shell = Command::new("sh");
            shell.args(["-ec", &script]).env("CHECKOUT", checkout());
            Run::of(shell.current_dir(project.path(""))).assert_prints("");
        } else {
            let (_, file_name) = text.lines().next().unwrap().split_once(' ').unwrap();
            project.write(format!("sum/{file_name}"), text);
        }
    }
    project.copy_lock_file("sum");
    let (_, promise) = section.split_once("`cargo run` prints `").unwrap();
    let run = Run::of(project.cargo("sum").arg("run"));
    run.assert_prints(promise.split('`').next().unwrap());
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
}

#[test]
fn a_failed_build_shows_the_errors_and_no_noise() {
    let project = Project::with_crate("");
    project.write("c/answer.c", "int answer(void) { return }");
    let run = project.cargo_run();
    run.assert_fails_with(&["--> c/answer.c:1:27"]);
    assert!(
        !run.stderr.contains("panicked") && !run.stderr.contains("cargo::"),
        "{}",
        run.stderr
    );
}

#[test]
fn the_macro_lists_the_libraries_of_the_manifest() {
    let project = Project::with_crate("");
    project.write(
        "src/main.rs",
        "scylla_macros::include_scylla!(other);\nfn main() {}",
    );
    project
        .cargo_run()
        .assert_fails_with(&["there is no library `other`", "`demo`"]);
}

#[test]
fn missing_bytemuck_says_what_to_add() {
    let project = Project::with_crate("");
    project.write(
        "c/answer.c",
        "static void fill(unsigned char *bytes, int n) { while (n--) bytes[n] = 1; }\n\
         int answer(void) { unsigned words[2]; fill((unsigned char *)words, 8); return words[1]; }",
    );
    project
        .cargo_run()
        .assert_fails_with(&["--> Scylla.toml:1:10", "cargo add bytemuck"]);
    project.write_package("", &project.name, "bytemuck = '1'");
    project.cargo_run().assert_prints(&0x0101_0101.to_string());
}

#[cfg(target_os = "linux")]
#[test]
fn an_old_libclang_says_which_is_needed() {
    let project = Project::with_crate("");
    project.write(
        "old/libclang.c",
        "typedef struct { const char *text; unsigned flags; } CXString;\n\
         CXString clang_getClangVersion(void) { return (CXString){\"clang version 14.0.6\", 0}; }\n\
         const char *clang_getCString(CXString string) { return string.text; }\n\
         void clang_disposeString(CXString string) {}\n",
    );
    let arguments = ["-shared", "-fPIC", "libclang.c", "-o", "libclang.so"];
    Run::of(project.tool("CC", "old").args(arguments)).assert_prints("");
    project.set_libclang_path("old");
    let run = project.cargo_run();
    run.assert_fails_with(&["libclang", "14", "17", "= help: "]);
}
