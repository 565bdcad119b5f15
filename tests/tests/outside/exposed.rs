//! A C program cannot tell the exposed Rust from the C that it came from.

use std::process::Command;

use scylla_tests::process::{checked_by_valgrind, output};

use crate::project::{Project, Run, assert_contains};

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

    let run = |variable, words: &str| {
        output(project.tool(variable, "").args(words.split(' '))).unwrap();
    };
    run(
        "RUSTC",
        "--edition=2021 --crate-type=staticlib lib.rs -odemo.a",
    );
    run("CC", "-w caller.c library.c -o with_c");
    run("CC", "caller.c demo.a -lpthread -lm -o with_rust");

    let expected = Run::of(&mut Command::new(project.path("with_c")));
    assert!(expected.succeeded && expected.stdout.lines().count() == 10);
    Run::of(&mut checked_by_valgrind(&project.path("with_rust")))
        .assert_prints(expected.stdout.trim());

    let misused = Run::of(Command::new(project.path("with_rust")).arg("follow null"));
    assert!(!misused.succeeded);
    assert_contains(&misused.stderr, &["a null pointer is followed"]);
}
