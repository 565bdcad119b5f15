//! A C program cannot tell the exposed Rust from the C that it came from.

use std::env;
use std::process::Command;

use scylla_tests::process::{checked_by_valgrind, output};

use crate::project::{CargoRun, Project, assert_contains};

const MANIFEST: &str = r#"
[library.demo]
sources = ["library.c"]
api = ["halve"]
expose = ["blend", "measure", "s*"]

[library.demo.functions]
blend.pointers = { out.length = "n", left.length = "n", right.length = "n" }
measure.pointers = { begin.length = "n", end.within = "begin" }
stream_start.pointers = { key.length = "key_length", "s->key".within = "key" }
stream_apply.pointers = { data.length = "size", "s->key".length = "s->key_length" }
"#;

#[test]
fn a_c_program_gets_the_answers_of_c() {
    let project = Project::empty();
    project.write("Scylla.toml", MANIFEST);
    project.write("library.c", include_str!("exposed/library.c"));
    project.write("caller.c", include_str!("exposed/caller.c"));
    project.write(
        "lib.rs",
        "#![deny(warnings)]\n#[path = \"out/demo/mod.rs\"]\npub mod demo;\n",
    );
    let built = project.builder().build().unwrap();
    assert_eq!(built.libraries()[0].c_archive(), None);

    let run = |variable, default: &str, arguments: &[&str]| {
        let mut command = Command::new(env::var_os(variable).unwrap_or(default.into()));
        output(command.current_dir(project.path("")).args(arguments)).unwrap();
    };
    run(
        "RUSTC",
        "rustc",
        &[
            "--edition=2021",
            "--crate-type=staticlib",
            "lib.rs",
            "-odemo.a",
        ],
    );
    run("CC", "cc", &["-w", "caller.c", "library.c", "-o", "with_c"]);
    run(
        "CC",
        "cc",
        &["caller.c", "demo.a", "-lpthread", "-lm", "-o", "with_rust"],
    );

    let expected = CargoRun::of(&mut Command::new(project.path("with_c")));
    assert!(expected.succeeded && expected.stdout.lines().count() == 10);
    CargoRun::of(&mut checked_by_valgrind(&project.path("with_rust")))
        .assert_prints(expected.stdout.trim());

    let misused = CargoRun::of(Command::new(project.path("with_rust")).arg("follow null"));
    assert!(!misused.succeeded);
    assert_contains(&misused.stderr, &["a pointer is null"]);
}
