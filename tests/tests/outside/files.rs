//! Files as editors save them, and as people name and arrange them.

use crate::project::{MANIFEST, Project, Run, assert_contains};

const CLEAN_C: &str = "\
/* Größe: a checksum. */
#define STEP(h, c) \\
    ((h) * 31 + (c))

// Sums the text, naïvely.
unsigned sum(const char *text, int n) {
    unsigned h = 0; // so far
    for (int i = 0; i < n; i++) {
        /* One byte
         * at a time. */
        h = STEP(h, text[i]);
    }
    return h;
}
";

/// 日本語 and 表, whose second byte is that of a backslash.
const SHIFT_JIS: &[u8] = b"\x93\xfa\x96\x7b\x8c\xea \x95\x5c";

fn translated(manifest: impl AsRef<[u8]>, c: impl AsRef<[u8]>) -> String {
    let project = Project::with_manifest(manifest);
    project.write("c/answer.c", c);
    assert_eq!(project.builder().build().unwrap().warnings(), [""; 0]);
    project.rust()
}

fn latin_1(text: &str) -> Vec<u8> {
    text.chars().map(|it| u8::try_from(it).unwrap()).collect()
}

#[test]
fn how_a_file_is_saved_does_not_change_the_rust() {
    let manifest = format!("# Größe\n{MANIFEST}api = [\n    'sum', # café\n]\n");
    let clean = translated(&manifest, CLEAN_C);
    assert_contains(
        &clean,
        &["// Größe", "/// Sums the text, naïvely.", "// so far"],
    );
    let ways: [fn(&str) -> Vec<u8>; 5] = [
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace("    ", "\t").into(),
        |text| text.trim_end().into(),
        latin_1,
    ];
    for save in ways {
        assert_eq!(translated(save(&manifest), save(CLEAN_C)), clean);
    }
    assert_eq!(translated(&manifest, CLEAN_C.replace('\n', "\r")), clean);
}

#[test]
fn shift_jis_comments_do_not_change_the_code() {
    let code = |rust: String| -> Vec<String> {
        let lines = rust
            .lines()
            .filter(|it| !it.is_empty() && !it.starts_with("//"));
        lines.map(String::from).collect()
    };
    let manifest = [b"# ", SHIFT_JIS, b"\n", MANIFEST.as_bytes()].concat();
    let c = [b"/* ", SHIFT_JIS, b"*/\n", CLEAN_C.as_bytes()].concat();
    assert_eq!(
        code(translated(manifest, c)),
        code(translated(MANIFEST, CLEAN_C))
    );
}

#[test]
fn a_shift_jis_comment_that_hides_a_line_is_pointed_out() {
    let project = Project::with_manifest(MANIFEST);
    let c = [
        b"int f(int x) {\r\n// ",
        SHIFT_JIS,
        b"\r\nx++;\r\nreturn x; }",
    ];
    project.write("c/answer.c", c.concat());
    let warnings = project.builder().build().unwrap().warnings().concat();
    assert_contains(&warnings, &["swallows the next line", "c/answer.c:2:"]);
}

#[test]
fn utf_16_is_named_with_or_without_a_mark() {
    let project = Project::with_manifest(MANIFEST);
    project.write("c/answer.c", "#include \"wide.h\"\n");
    for (mark, order) in [
        ("\u{feff}", u16::to_le_bytes as fn(u16) -> [u8; 2]),
        ("\u{feff}", u16::to_be_bytes),
        ("", u16::to_le_bytes),
    ] {
        let text = format!("{mark}{CLEAN_C}");
        let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
        project.write("c/wide.h", &bytes);
        project.write("c/wide.c", &bytes);
        let errors = project.errors();
        assert_contains(
            &errors,
            &["UTF-16", "wide.c", "wide.h", "save the file as UTF-8"],
        );
        assert_eq!(errors.matches("= help: ").count(), 2, "{errors}");
    }
}

/// Every file has a `static` function, a `static` variable and a struct tag that the others have too.
#[test]
fn files_of_any_name_are_linked_as_c_links_them() {
    let names = [
        "mod",
        "lib",
        "main",
        "3des",
        "a-b",
        "a_b",
        "a.b",
        "type",
        "self",
        "super",
        "crate",
        "core",
        "alloc",
        "memory",
        "Util",
        "one/util",
        "two/util",
        "with space/é 表",
        "state",
        "demo",
        "_",
    ];
    let project = Project::empty();
    project.write(
        "Scylla.toml",
        "[library.demo]\nsources = ['my c\\**\\*.c']\napi = ['run']",
    );
    let mut calls = String::new();
    for (n, name) in (1..).zip(names) {
        project.write(
            format!("my c/{name}.c"),
            format!(
                "struct state {{ char unused[{n}]; unsigned field{n}; }};\n\
                 static unsigned total = {n};\n\
                 static unsigned step(struct state *s) {{ return total += s->field{n} * sizeof *s; }}\n\
                 unsigned größe{n}(unsigned 値) {{ struct state s = {{ {{0}}, 値 }}; return step(&s); }}\n"
            ),
        );
        calls += &format!("{{ unsigned größe{n}(unsigned); seed = seed * 3 + größe{n}(seed); }}\n");
    }
    project.write(
        "my c/run.c",
        format!("#include <stdint.h>\nuint64_t run(uint32_t seed) {{\n{calls}return seed; }}"),
    );
    project.assert_agrees_with_c();
}

#[test]
fn old_style_definitions_take_promoted_arguments_from_another_file() {
    let project = Project::empty();
    project.write(
        "Scylla.toml",
        format!("{MANIFEST}flags = ['-std=gnu99']\napi = ['run']"),
    );
    project.write(
        "c/old.c",
        "mix(text, c, f, n)\n\tchar *text; unsigned char c;\n\tfloat f;\n\
         {\n\treturn text[n] + c + (int)(f * 4);\n}\n",
    );
    project.write(
        "c/run.c",
        "#include <stdint.h>\nint mix();\n\
         uint64_t run(seed) uint32_t seed; { return mix(\"abcd\", 250 + seed, 1.25f, seed % 4); }",
    );
    project.assert_agrees_with_c();
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_count_once() {
    use std::os::unix::fs::symlink;

    let project = Project::empty();
    project.write("Scylla.toml", format!("{MANIFEST}include = ['headers']"));
    project.write(
        "real c/answer.c",
        "#include <a.h>\n#include \"../real h/a.h\"\n",
    );
    project.write("real h/a.h", format!("#pragma once\n{CLEAN_C}"));
    symlink("real c", project.path("c")).unwrap();
    symlink("real h", project.path("headers")).unwrap();
    symlink("answer.c", project.path("real c/same.c")).unwrap();
    symlink("nowhere.c", project.path("real c/broken.c")).unwrap();
    let output = project.builder().build().unwrap();
    assert_eq!(output.libraries()[0].c_sources().len(), 1);
    assert_eq!(project.rust().matches("fn sum").count(), 1);
}

#[test]
fn no_comment_breaks_the_build_or_becomes_a_doctest() {
    let comments = [
        "// ends */ here /* and opens",
        "/* ```\n * panic!();\n * ``` */",
        "/** ~~~rust\n panic!();\n ~~~ */",
        "/** Text.\n *\n *     panic!();\n */",
        "/** - Item.\n *\n *       panic!();\n * > ```\n * > panic!();\n */",
        "/** ````\n``` \npanic!(); */",
        "//! [link] <b> http://example.org \\ \u{202e}reversed\u{2066} \u{2028} \u{85} \x0c end",
        "/* one\rpanic!(); */",
    ];
    let project = Project::with_manifest(MANIFEST);
    for (n, comment) in comments.iter().enumerate() {
        let c = format!(
            "{comment}\n\n{comment}\nstruct s{n} {{\n{comment}\nint x;\n}};\n{comment}\n\
             int f{n}(struct s{n} *s) {{\n{comment}\ns->x++; {comment}\nreturn 0;\n}}\n"
        );
        project.write(format!("c/{n}.c"), c);
    }
    project.builder().build().unwrap();
    assert_contains(&project.rust(), &["/// panic!();", "reversed"]);
    project.write("out/lib.rs", "#![deny(warnings)]\npub mod demo;");
    let run = |variable: &str, option: &str| {
        let arguments = ["--edition=2024", "--crate-type=lib", "lib.rs", option];
        Run::of(project.tool(variable, "out").args(arguments))
    };
    run("RUSTC", "--emit=metadata").assert_prints("");
    assert_contains(&run("RUSTDOC", "--test").stdout, &["running 0 tests"]);
}
