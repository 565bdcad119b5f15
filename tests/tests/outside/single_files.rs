//! Each source is read with its own includes, defines and flags.

use crate::project::{MANIFEST, Project, assert_contains};

#[test]
fn both_halves_give_each_file_its_own_settings() {
    let library = |name, more| {
        format!(
            "[library.{name}]\nsources = ['c/*.c']\ninclude = ['shared']\napi = ['run']\n\
             defines = {{ LEVEL = 1 }}\nflags = ['-isystem', 'vendor']\n{more}\n\
             [library.{name}.files.'c/l*.c']\ninclude = ['left']\ndefines = {{ LEVEL = 2 }}\n\
             flags = ['-imacros', 'left/macros.h', '-funsigned-char']\n\
             [library.{name}.'cfg(all())'.files.'c/left.c']\ndefines = {{ LEVEL = 3 }}\n"
        )
    };
    let project = Project::empty();
    project.write(
        "Scylla.toml",
        library("whole", "") + &library("hybrid", "opaque = ['left']"),
    );
    project.write("shared/config.h", "#define CONFIG 10\n");
    project.write("left/config.h", "#define CONFIG 20\n");
    project.write("left/macros.h", "#define EXTRA 100\n");
    project.write("vendor/vendor.h", "#define VENDOR 1000\n");
    let head = "#include <config.h>\n#include <vendor.h>\n";
    project.write(
        "c/left.c",
        format!(
            "{head}_Static_assert(CONFIG + LEVEL + EXTRA + VENDOR == 1123, \"\");\n\
             int left(const char *text) {{ return CONFIG + LEVEL + EXTRA + text[0]; }}"
        ),
    );
    project.write(
        "c/main.c",
        format!(
            "{head}_Static_assert(CONFIG + LEVEL + VENDOR == 1011, \"\");\n\
             int left(const char *);\n\
             unsigned long long run(unsigned seed) {{\n\
               char text[2] = {{(char)(seed * 40), 0}};\n\
               return left(text) * 1000 + CONFIG + LEVEL + text[0];\n}}"
        ),
    );
    project.assert_agrees_with_c();
}

#[test]
fn a_table_must_be_for_a_source() {
    let project = Project::with_manifest(format!(
        "{MANIFEST}files.'c/answer.h' = {{ flags = ['-DA'] }}\nfiles.'c/anser.c' = {{}}\n\
         files.'c/*.c' = {{ define = {{}} }}\n"
    ));
    project.write("c/answer.h", "");
    let expected = [
        "`c/answer.h` matches none of `sources`",
        "Scylla.toml:3:7",
        "did you mean `answer.c`",
        "did you mean `defines`",
    ];
    assert_contains(&project.errors(), &expected);
}

#[test]
fn files_cannot_be_for_different_machines() {
    let project = Project::with_manifest(format!("{MANIFEST}files.'c/b.c'.flags = ['-m32']\n"));
    project.write("c/b.c", "int b(void) { return 1; }");
    let builder = project.builder().target("x86_64-unknown-linux-gnu");
    let errors = builder.build().unwrap_err().to_string();
    assert_contains(&errors, &["b.c has pointers of another size"]);
}

#[test]
fn a_path_in_flags_starts_where_the_build_script_runs_or_else_at_the_manifest() {
    let project = Project::with_manifest(format!(
        "{MANIFEST}include = ['c']\nflags = ['-Isrc', '-iquotec', '-include', 'found.h']\n"
    ));
    project.write("c/found.h", "");
    project.write("src/shadowed.h", "");
    let output = project.builder().build().unwrap();
    let (c, here) = (project.path("c"), std::env::current_dir().unwrap());
    let expected = [
        &format!("-I{}", here.join("src").display()),
        &format!("-iquote{}", c.display()),
        "-include",
        "found.h",
    ];
    assert_eq!(output.libraries()[0].c_flags()[1..], expected);
}
