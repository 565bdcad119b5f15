//! Libraries that are partly C, as Cargo and the C compiler build them.

use crate::project::{MANIFEST, Project, Run, assert_contains};

const C: &str = "#ifndef VALUE\n#define VALUE 1\n#endif\n\
                 struct pair { char tag; int value; };\n\
                 int in_c(struct pair *unused) { return VALUE; }\n\
                 int answer(void) { return 10 * VALUE + in_c(0); }\n";

#[test]
fn a_program_beside_a_library_links_and_follows_the_variables() {
    let project = Project::with_crate("");
    let settings = "opaque = ['in_c']\napi = ['answer']";
    project.write("Scylla.toml", format!("{MANIFEST}{settings}"));
    project.write("c/answer.c", C);
    project.write("src/lib.rs", "");
    project.write(
        "src/main.rs",
        "#![deny(warnings)]\nscylla_macros::include_scylla!(demo);\n\
         fn main() { print!(\"{}\", demo::answer()); }\n",
    );
    project.cargo_run().assert_prints("11");

    let run = Run::of(
        project
            .cargo("")
            .args(["run", "-vv"])
            .env("CPPFLAGS", "-DVALUE=2"),
    );
    assert!(run.stdout.ends_with("\n22"), "{}{}", run.stdout, run.stderr);
    let watched = [
        "CC",
        "HOST_CC",
        "CFLAGS",
        "ARFLAGS",
        "CRATE_CC_NO_DEFAULTS",
        "CC_SHELL_ESCAPED_FLAGS",
        "COMPILER_PATH",
        "BINDGEN_EXTRA_CLANG_ARGS",
    ];
    for name in watched {
        assert_contains(&run.stdout, &[&format!("rerun-if-env-changed={name}\n")]);
    }
}

#[test]
fn a_constant_that_would_have_two_addresses_is_refused() {
    let errors = |header: &str, c: &str| {
        let project = Project::with_manifest(format!("{MANIFEST}opaque = ['in_c']"));
        project.write("c/mark.h", header);
        project.write("c/answer.c", format!("#include \"mark.h\"\n{c}"));
        project.errors()
    };
    let public = errors(
        "extern const int mark;",
        "const int mark = 1;\n\
         static int in_c(const int *p) { return p == &mark; }\n\
         int is_mark(const int *p) { return p == &mark && in_c(&mark); }",
    );
    assert_contains(
        &public,
        &["`is_mark`", "one address in the API and another in C"],
    );
    let listed = errors(
        "static const int *mark(void) { static const int a = 1, b = 2; return &a; }",
        "static int in_c(const int *p) { return p == mark(); }\n\
         int answer(void) { return in_c(mark()); }",
    );
    assert_contains(&listed, &["uses `a`", "would have two addresses"]);
}
