//! What a build reads from the manifest, and what it leaves in the output folder.

use std::fs::{self, File};
use std::time::SystemTime;

use crate::project::{MANIFEST, Project, assert_contains};

pub fn rust_of(project: &Project) -> String {
    let entries = fs::read_dir(project.path("out/demo")).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
        .iter()
        .map(|path| fs::read_to_string(path).unwrap())
        .collect()
}

#[test]
fn keys_become_compiler_arguments() {
    let project = Project::with_manifest(format!(
        "{MANIFEST}include = ['c']\nflags = ['-std=gnu11']\non-unsupported = 'error'\n\
         defines = {{ A = true, B = false, C = -1_000, D = 0xff, E = 'two words' }}\n"
    ));
    let output = project.builder().build().unwrap();
    let include = format!("-I{}", project.path("c").display());
    assert_eq!(
        output.libraries()[0].c_flags(),
        [
            &include,
            "-DA",
            "-UB",
            "-DC=-1000",
            "-DD=0xff",
            "-DE=two words",
            "-std=gnu11"
        ]
    );
}

#[test]
fn globs_are_sorted_and_skip_hidden_and_repeated_files() {
    let manifest = "\u{feff}[library.demo]\r\nsources = ['c/**/*.c', './c/../c\\answer.c']\r\n";
    let project = Project::with_manifest(manifest);
    project.write("c/z/deep.c", "int deep(void) { return 1; }");
    project.write("c/a.c", "int a(void) { return 2; }");
    project.write("c/._answer.c", "not C");
    let output = project.builder().build().unwrap();
    let expected = ["c/a.c", "c/answer.c", "c/z/deep.c"].map(|path| project.path(path));
    assert_eq!(output.libraries()[0].c_sources(), expected);
}

#[test]
fn types_come_from_the_target() {
    let project = Project::with_manifest(MANIFEST);
    project.write("c/answer.c", "long same(long x) { return x; }");
    for (target, signature) in [
        ("riscv64gc-unknown-linux-gnu", "x: i64"),
        ("x86_64-pc-windows-msvc", "x: i32"),
        ("aarch64-apple-ios-sim", "x: i64"),
        ("wasm32-unknown-unknown", "x: i32"),
    ] {
        project.builder().target(target).build().unwrap();
        assert_contains(&rust_of(&project), &[signature]);
    }
}

#[test]
fn the_rust_does_not_depend_on_where_the_project_is() {
    let [first, second] = [(); 2].map(|()| {
        let project = Project::with_manifest(MANIFEST);
        project.builder().build().unwrap();
        rust_of(&project)
    });
    assert_eq!(first, second);
}

#[test]
fn an_unchanged_file_is_not_written_again() {
    let project = Project::with_manifest(MANIFEST);
    let root = project.builder().build().unwrap().libraries()[0]
        .root()
        .to_owned();
    let file = File::options().write(true).open(&root).unwrap();
    file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
    project.builder().build().unwrap();
    assert_eq!(
        root.metadata().unwrap().modified().unwrap(),
        SystemTime::UNIX_EPOCH
    );
}

#[test]
fn stale_modules_and_libraries_are_removed() {
    let project = Project::with_manifest(format!("{MANIFEST}[library.old]\nsources = ['c/*.c']"));
    project.write("c/extra.c", "int extra(void) { return 1; }");
    project.write("out/notes/mine.rs", "");
    project.builder().build().unwrap();
    assert_contains(&rust_of(&project), &["fn extra"]);

    project.builder().library("demo").build().unwrap();
    assert!(
        project.path("out/old/mod.rs").exists(),
        "it is only unselected"
    );

    project.write("Scylla.toml", MANIFEST);
    fs::remove_file(project.path("c/extra.c")).unwrap();
    project.builder().build().unwrap();
    assert!(!rust_of(&project).contains("extra"));
    assert!(!project.path("out/old").exists());
    assert!(project.path("out/notes/mine.rs").exists());
}

#[test]
fn a_failed_build_leaves_nothing() {
    let project = Project::with_manifest(format!("{MANIFEST}[library.other]\nsources = ['o.c']"));
    project.write("o.c", "int other(void) { return 1; }");
    project.builder().build().unwrap();
    project.write("o.c", "int other(void) {");
    assert_contains(&project.errors(), &["--> o.c:"]);
    assert_eq!(fs::read_dir(project.path("out")).unwrap().count(), 0);
}

#[test]
fn an_output_folder_that_cannot_be_made() {
    let project = Project::with_manifest(MANIFEST);
    project.write("out", "a file is in the way");
    assert_contains(&project.errors(), &["cannot write to <project>/out"]);
}
