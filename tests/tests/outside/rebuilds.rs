//! Cargo translates again when something that matters changes, and only then.

use crate::project::{MANIFEST, Project, Run, assert_contains};

/// Cargo's `--verbose` names each build script that it runs.
fn translated(run: &Run) -> bool {
    let runs_script =
        |line: &str| line.contains("Running") && line.ends_with("build-script-build`");
    run.stderr.lines().any(runs_script)
}

#[test]
fn files() {
    let project = Project::with_crate("");
    project.write("Scylla.toml", format!("{MANIFEST}include = ['include']"));
    project.write("include/value.h", "#define VALUE 1\n");
    project.write("include/unused.h", "");
    project.write(
        "c/answer.c",
        "#include <value.h>\nint answer(void) { return VALUE; }",
    );
    assert!(translated(project.cargo_run().assert_prints("1")));
    assert!(!translated(project.cargo_run().assert_prints("1")));

    project.write("include/unused.h", "/* edited */");
    project.write("README.md", "unrelated");
    assert!(!translated(project.cargo_run().assert_prints("1")));

    project.write(
        "include/value.h",
        "#ifndef VALUE\n#define VALUE 2\n#endif\n",
    );
    project.cargo_run().assert_prints("2");

    project.write(
        "c/answer.c",
        "#include <value.h>\nint answer(void) { return VALUE * 10; }",
    );
    project.cargo_run().assert_prints("20");

    project.write(
        "Scylla.toml",
        format!("{MANIFEST}include = ['include']\ndefines.VALUE = 3"),
    );
    project.cargo_run().assert_prints("30");

    project.write("c/new.c", "this is not C");
    project.cargo_run().assert_fails_with(&["--> c/new.c:1:1"]);
}

#[test]
fn variables() {
    let project = Project::with_crate("");
    project.write("c/answer.c", "int answer(void) { return VALUE; }");
    let run = |variables: &[(&str, &str)]| {
        Run::of(
            project
                .cargo("")
                .args(["run", "--verbose"])
                .envs(variables.iter().copied()),
        )
    };
    run(&[("SCYLLA_CFLAGS", "-DVALUE=1")]).assert_prints("1");
    let flags = ("SCYLLA_CFLAGS", "'-DVALUE=1 + 1'");
    run(&[flags]).assert_prints("2");
    assert!(!translated(
        run(&[flags, ("UNRELATED", "1")]).assert_prints("2")
    ));

    let told = Run::of(
        project
            .cargo("")
            .args(["build", "-vv"])
            .env("SCYLLA_CFLAGS", "-DVALUE=3"),
    );
    assert_contains(&told.stdout, &["rerun-if-env-changed=LIBCLANG_PATH"]);

    project.set_libclang_path("src");
    let broken = run(&[flags]);
    broken.assert_fails_with(&["libclang", "set LIBCLANG_PATH", "= help: "]);
}

#[test]
fn a_source_that_no_glob_covers() {
    let project = Project::with_crate("");
    project.write("Scylla.toml", "[library.demo]\nsources = ['c/answer.c']");
    project.cargo_run().assert_prints("42");
    project.write("c/ignored.c", "this is not C");
    assert!(!translated(project.cargo_run().assert_prints("42")));
    project.write("c/answer.c", "int answer(void) { return 43; }");
    project.cargo_run().assert_prints("43");
}
