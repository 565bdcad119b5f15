//! Cargo translates again when something that matters changes, and only then.

use std::fs;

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

#[test]
fn files_that_the_preprocessor_looked_for() {
    let project = Project::with_crate("");
    project.write(
        "Scylla.toml",
        "[library.demo]\nsources = ['answer.c']\ninclude = ['early', 'late']\n\
         flags = ['-isystem', 'system', '-iquote', 'missing', '-include', 'first.h']",
    );
    project.write(
        "answer.c",
        "#include <stdint.h>\n#include \"a/value.h\"\n#include <vendor.h>\n\
         #define HAS(name) __has_include(name)\n\
         #if HAS(<option.h>)\n#define OPTION 1\n#else\n#define OPTION 0\n#endif\n\
         int answer(void) { return VALUE * 1000 + VENDOR * 100 + FIRST * 10 + OPTION; }",
    );
    project.write("early/unused.h", "");
    project.write("late/a/value.h", "#define VALUE 1\n");
    project.write("late/first.h", "#define FIRST 1\n");
    project.write("system/vendor.h", "#define VENDOR 1\n");
    // It is moved into place later, and keeps its time.
    project.write("spare.h", "#define VALUE 4\n");
    project.cargo_run().assert_prints("1110");
    project.write("README.md", "unrelated");
    project.write("late/unused.h", "");
    project.write("system/a/value.h", "#define VALUE 9\n");
    assert!(!translated(project.cargo_run().assert_prints("1110")));

    for (file, text, expected) in [
        ("early/a/value.h", "#define VALUE 2\n", "2110"),
        ("missing/a/value.h", "#define VALUE 3\n", "3110"),
        ("system/vendor.h", "#define VENDOR 2\n", "3210"),
        ("first.h", "#define FIRST 2\n", "3220"),
        ("late/option.h", "", "3221"),
    ] {
        project.write(file, text);
        project.cargo_run().assert_prints(expected);
    }
    fs::create_dir(project.path("a")).unwrap();
    fs::rename(project.path("spare.h"), project.path("a/value.h")).unwrap();
    project.cargo_run().assert_prints("4221");
    fs::remove_file(project.path("late/option.h")).unwrap();
    project.cargo_run().assert_prints("4220");
    assert!(!translated(project.cargo_run().assert_prints("4220")));
}

#[test]
fn an_embedded_file() {
    let project = Project::with_crate("");
    project.write("Scylla.toml", "[library.demo]\nsources = ['c/answer.c']");
    project.write(
        "c/answer.c",
        "#ifdef __has_embed\nint answer(void) { return\n#embed \"data.bin\"\n; }\n\
         #else\nint answer(void) { return -1; }\n#endif\n",
    );
    project.write("c/data.bin", [7]);
    // Clang has `#embed` from version 19.
    if project.cargo_run().stdout != "-1" {
        assert!(!translated(project.cargo_run().assert_prints("7")));
        project.write("c/data.bin", [8]);
        project.cargo_run().assert_prints("8");
    }
}
