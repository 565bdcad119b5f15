//! `eject`: what it rewrites, and what it leaves alone.

use std::fs;

use crate::sandbox::{ANSWER, Sandbox, assert_contains};

#[test]
fn an_ejected_crate_needs_neither_scylla_nor_the_c() {
    let sandbox = Sandbox::initialised(ANSWER);
    sandbox.append(
        "Cargo.toml",
        "# Mine.\n[features]\nc = [\"scylla-build/opaque\"]\n",
    );
    sandbox.append("src/main.rs", "#[cfg(all())]\nmod inner;\n");
    sandbox.write(
        "src/inner.rs",
        "use scylla_macros::include_scylla; // Mine.\ninclude_scylla!(pub(self) demo); // Again.\n",
    );
    sandbox
        .scylla_changing_nothing("eject --dry-run")
        .exits(0)
        .says(&["Would remove build.rs"]);
    sandbox.scylla("eject").exits(0);
    let cargo_toml = sandbox.read("Cargo.toml");
    assert!(
        !cargo_toml.contains("scylla-") && cargo_toml.contains("# Mine."),
        "{cargo_toml}"
    );
    assert_eq!(
        sandbox.read("src/inner.rs"),
        "// Mine.\n#[path = \"demo/mod.rs\"]\nmod demo; // Again.\n"
    );
    assert!(!sandbox.read("src/demo/mod.rs").contains("overwrites"));
    assert!(!sandbox.path("build.rs").exists());
    sandbox.scylla_changing_nothing("eject").exits(0);
    sandbox.append("src/demo/mod.rs", "// Mine now.\n");
    let again = sandbox.scylla_changing_nothing("eject");
    again.exits(2).says(&["src/demo/mod.rs exists already"]);

    fs::remove_dir_all(sandbox.path("c")).unwrap();
    let run = sandbox.cargo("run").prints("42");
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
}

#[test]
fn only_code_is_rewritten_and_every_comment_stays() {
    const TEXT: &str = "/* é\nscylla_macros::include_scylla!(demo);\nscylla_build::build();\n*/\n\
        pub const TEXT: &str = r#\"\nscylla_macros::include_scylla!(demo);\nscylla_build::build();\n\"#;\n";
    let sandbox = Sandbox::with_c(ANSWER, "");
    let package = sandbox.read("Cargo.toml");
    let files = [
        (
            "Cargo.toml",
            format!(
                "{package}[dependencies]\n# 1\nmacros = {{ package = 'scylla-macros', path = 'a' }} # 2\n\
                 # 3\n[build-dependencies.scylla-build]\n# 4\npath = 'b'\n"
            ),
            format!("{package}[dependencies]\n# 1\n# 2\n# 3\n# 4\n"),
        ),
        (
            "build.rs",
            format!("{TEXT}fn main() {{ println!(\"//\"); scylla_build::build() /* 1 */ }}"),
            format!("{TEXT}fn main() {{ println!(\"//\"); /* 1 */ }}"),
        ),
        (
            "src/main.rs",
            format!(
                "{TEXT}#[macro_use] // 1\nextern crate macros;\n#[path = \"../.hidden/a.rs\"] mod a;\n\
                 /// 2\n#[cfg(all())] include_scylla! {{\n    pub(crate) demo // 3\n}}\nfn main() {{}}"
            ),
            format!(
                "{TEXT}// 1\n#[path = \"../.hidden/a.rs\"] mod a;\n\
                 /// 2\n#[cfg(all())] pub(crate) mod demo; // 3\nfn main() {{}}"
            ),
        ),
        (
            ".hidden/a.rs",
            "::macros::include_scylla![demo];".into(),
            "#[path = \"../src/demo/mod.rs\"]\npub mod demo;".into(),
        ),
    ];
    for (file, before, _) in &files {
        sandbox.write(file, before);
    }
    sandbox.scylla("eject").exits(0);
    for (file, _, after) in files {
        assert_eq!(sandbox.read(file), after);
    }
    sandbox.cargo("check").exits(0);
}

#[test]
fn a_build_script_that_does_more_is_kept() {
    for (body, rest, still_needs_scylla) in [
        ("    scylla_build::build();\n", "", false),
        (
            "    #[cfg(unix)]\n    scylla_build::build();\n    also_mine();\n",
            "    also_mine();\n}",
            false,
        ),
        (
            "    scylla_build::Builder::new().build().unwrap();\n",
            "    scylla_build::Builder",
            true,
        ),
    ] {
        let sandbox = Sandbox::initialised(ANSWER);
        sandbox.write(
            "build.rs",
            &format!("fn main() {{\n    mine();\n{body}}}\n"),
        );
        let run = sandbox.scylla("eject").exits(0);
        assert_contains(&sandbox.read("build.rs"), &[&format!("mine();\n{rest}")]);
        assert_eq!(
            sandbox.read("build.rs").contains("scylla"),
            still_needs_scylla
        );
        assert_eq!(
            sandbox.read("Cargo.toml").contains("scylla-build"),
            still_needs_scylla
        );
        assert_eq!(run.stderr.contains("still uses Scylla"), still_needs_scylla);
    }
}

#[test]
fn what_cannot_be_ejected_changes_nothing() {
    for (file, text, code, message) in [
        ("src/demo.rs", "// Mine.", 2, "src/demo.rs exists already"),
        (
            "src/lib.rs",
            "mod a {\n    scylla_macros::include_scylla!(demo);\n}",
            2,
            "lib.rs:2 uses the macro",
        ),
        (
            "src/lib.rs",
            "// Why.\n\nuse scylla_macros::include_scylla as include;\ninclude!(demo);",
            2,
            "lib.rs:3 uses the macro",
        ),
        (
            "src/lib.rs",
            "macro_rules! mine { () => {\ninclude_scylla!(demo);\n} }",
            2,
            "lib.rs:2 uses the macro",
        ),
        (
            "src/lib.rs",
            "include_scylla!(demo);\nfn mine(,) {}",
            2,
            "lib.rs:2 is not valid Rust",
        ),
        (
            "c/demo.c",
            "int answer(long at) { return *(int *)at; }",
            1,
            "turns an integer into a pointer",
        ),
        (
            "Scylla.toml",
            "[library.demo]\nsources = ['c/*.c']\nopaque = ['answer']",
            1,
            "cannot be ejected",
        ),
    ] {
        let sandbox = Sandbox::initialised(ANSWER);
        sandbox.write(file, text);
        sandbox
            .scylla_changing_nothing("eject")
            .exits(code)
            .says(&[message]);
    }
}
