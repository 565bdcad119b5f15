//! What a build reads from the manifest, and what it leaves in the output folder.

use std::fs::{self, File};
use std::process::Command;
use std::time::SystemTime;

use scylla_tests::tests_folder;
use scylla_tests::translation::WORKER_COMMAND;

use crate::project::{HARNESS, MANIFEST, Project, Run, assert_contains};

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
fn the_rust_does_not_depend_on_the_run_or_on_where_the_project_is() {
    let cases = tests_folder().join("cases");
    for case in [
        "beyond/tree_with_parent_pointers.c",
        "pointers/roots_chosen_at_run_time.c",
        "types/enums.c",
    ] {
        let [first, second] = ["c", "elsewhere/and=deeper here"].map(|folder| {
            let project = Project::empty();
            let manifest = format!("[library.demo]\nsources = ['{folder}/*.c']\napi = ['run', 'at']");
            project.write("Scylla.toml", manifest);
            project.write(format!("{folder}/case.c"), fs::read(cases.join(case)).unwrap());
            project.write(
                format!("{folder}/place.c"),
                "#include <assert.h>\nconst char *at(int n) { assert(n); return __FILE__ __TIME__; }",
            );
            project.builder().build().unwrap();
            project.rust()
        });
        assert_eq!(first, second, "{case}");
    }
}

#[cfg(unix)]
#[test]
fn a_build_that_died_while_writing_is_mended_by_the_next() {
    let project = Project::with_manifest(MANIFEST);
    let numbers = "1, 2, 3, ".repeat(1000);
    project.write("c/table.c", format!("const int TABLE[] = {{ {numbers} }};"));
    project.builder().build().unwrap();
    let whole = project.rust();
    fs::remove_dir_all(project.path("out")).unwrap();

    // The system kills a process whose file grows past this limit.
    let mut shell = Command::new("sh");
    shell.args(["-c", "ulimit -c 0; ulimit -f 2; exec \"$@\"", "sh"]);
    shell.args([HARNESS, WORKER_COMMAND, "Scylla.toml", "demo", "out"]);
    assert!(!Run::of(shell.current_dir(project.path(""))).succeeded);
    let half = fs::read_to_string(project.path("out/demo/table.rs")).unwrap();
    assert!(!half.is_empty() && !half.contains("\n];"), "{half}");

    project.builder().build().unwrap();
    assert_eq!(project.rust(), whole);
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
    assert_contains(&project.rust(), &["fn extra"]);

    project.builder().library("demo").build().unwrap();
    assert!(
        project.path("out/old/mod.rs").exists(),
        "it is only unselected"
    );

    project.write("Scylla.toml", MANIFEST);
    fs::remove_file(project.path("c/extra.c")).unwrap();
    project.builder().build().unwrap();
    assert!(!project.rust().contains("extra"));
    assert!(!project.path("out/old").exists());
    assert!(project.path("out/notes/mine.rs").exists());
}

#[test]
fn rust_that_is_not_ours_is_never_replaced() {
    let project = Project::with_manifest(MANIFEST);
    project.write("out/demo/mod.rs", "// Mine.");
    project.write("out/demo/other.rs", "// Also mine.");
    for _ in 0..2 {
        assert_contains(
            &project.errors(),
            &["Scylla did not write", "move that away"],
        );
    }
    assert_eq!(project.rust(), "// Mine.// Also mine.");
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
