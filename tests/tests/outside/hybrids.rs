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
