//! The target that the command translates for, and those that an ejected crate builds for.

use crate::sandbox::{COMMAND, Run, Sandbox};

const LINUX: &str = "x86_64-unknown-linux-gnu";
const ARM_LINUX: &str = "aarch64-unknown-linux-gnu";
const MAC: &str = "aarch64-apple-darwin";
const WINDOWS: &str = "x86_64-pc-windows-msvc";
const THUMB: &str = "thumbv7m-none-eabi";

#[test]
fn the_default_target_is_cargos() {
    let sandbox = Sandbox::with_c(
        "_Static_assert(sizeof(long) == 4, \"\");\nint one(void) { return 1; }",
        "",
    );
    let with_variable = |target: &str, words: &str| {
        Run::of(
            sandbox
                .command(COMMAND, words)
                .env("CARGO_BUILD_TARGET", target),
        )
    };
    with_variable(THUMB, "scylla check").exits(0);
    sandbox.write(".cargo/config.toml", &format!("build.target = '{THUMB}'"));
    with_variable(MAC, "scylla check").exits(1);
    with_variable(MAC, &format!("scylla check --target {WINDOWS}")).exits(0);
    sandbox
        .scylla("freeze")
        .exits(0)
        .says(&[&format!("demo/{THUMB}/frozen.json")]);
    sandbox
        .scylla("verify")
        .exits(2)
        .says(&[THUMB, "--target host-tuple"]);
    sandbox.scylla("check --target host-tuple").exits(1);
    sandbox.write(
        ".cargo/config.toml",
        &format!("build.target = ['{THUMB}', '{MAC}']"),
    );
    sandbox
        .scylla("check")
        .exits(2)
        .says(&["choose one with `--target`"]);
}

#[test]
fn cargos_rustflags_and_variables_count() {
    let sandbox = Sandbox::with_c(
        "int sum(void) { return STATIC + GIVEN; }",
        "[library.demo.'cfg(target_feature = \"crt-static\")']\ndefines = { STATIC = 1 }",
    );
    let rustflags = format!("target.{WINDOWS}.rustflags = ['-Ctarget-feature=+crt-static']\n");
    let variables = "env.SCYLLA_CFLAGS = '-DGIVEN=1'\n";
    for (configuration, code) in [
        (&*rustflags, 1),
        (variables, 1),
        (&format!("{rustflags}{variables}"), 0),
    ] {
        sandbox.write(".cargo/config.toml", configuration);
        let mut command = sandbox.command(COMMAND, &format!("scylla check --target {WINDOWS}"));
        Run::of(command.env_remove("RUSTFLAGS")).exits(code);
    }
}

/// Asks rustc about the guard alone and without `core`, so that no target has to be installed.
fn is_allowed(sandbox: &Sandbox, library: &str, arguments: &str) -> bool {
    let root = sandbox.read(&format!("src/{library}/mod.rs"));
    let guard = &root[root.rfind("#[cfg(not(").unwrap()..];
    sandbox.write(
        "guard.rs",
        &format!("#![feature(no_core)]\n#![no_core]\n{guard}"),
    );
    let words = format!("guard.rs --crate-type lib --emit metadata --target {arguments}");
    let run = Run::of(sandbox.command("rustc", &words).env("RUSTC_BOOTSTRAP", "1"));
    let is_stopped = run.stderr.contains("compile_error");
    run.exits(i32::from(is_stopped));
    !is_stopped
}

#[test]
fn an_ejected_crate_builds_only_where_its_c_means_the_same() {
    let cases = [
        (
            "portable",
            "int f(int x) { return x + 1; }",
            [true, true, true],
        ),
        (
            "longs",
            "int f(void) { return sizeof(long); }",
            [true, true, false],
        ),
        (
            "chars",
            "int f(int x) { return (char)x; }",
            [false, true, true],
        ),
        (
            "wide",
            "int f(int x) { return (__WCHAR_TYPE__)x < 0; }",
            [false, true, false],
        ),
        (
            "macros",
            "int f(void) {\n#ifdef __APPLE__\nreturn 1;\n#endif\nreturn 2; }",
            [true, false, true],
        ),
    ];
    let sandbox = Sandbox::plain();
    let mut manifest = String::new();
    for (name, c, _) in cases {
        sandbox.write(&format!("{name}.c"), c);
        manifest += &format!("[library.{name}]\nsources = ['{name}.c']\n");
    }
    manifest += "[library.portable.'cfg(feature = \"more\")']\ndefines = { MORE = 1 }\n";
    sandbox.write("Scylla.toml", &manifest);
    sandbox.append("Cargo.toml", "[features]\nmore = []\n");
    sandbox.scylla(&format!("eject --target {LINUX}")).exits(0);
    for (name, _, expected) in cases {
        let allowed = [ARM_LINUX, MAC, WINDOWS].map(|it| is_allowed(&sandbox, name, it));
        assert_eq!(allowed, expected, "{name}");
        assert!(is_allowed(&sandbox, name, LINUX) && !is_allowed(&sandbox, name, THUMB));
    }
    let with_feature = format!("{LINUX} --cfg feature=\"more\"");
    assert!(!is_allowed(&sandbox, "portable", &with_feature));
    assert!(is_allowed(&sandbox, "longs", &with_feature));
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn another_c_library_may_have_other_constants() {
    let sandbox = Sandbox::with_c("#include <stdio.h>\nint size(void) { return BUFSIZ; }", "");
    sandbox.scylla("eject").exits(0);
    assert!(is_allowed(
        &sandbox,
        "demo",
        &format!("{}-unknown-linux-gnu", std::env::consts::ARCH)
    ));
    assert!(!is_allowed(&sandbox, "demo", "x86_64-unknown-linux-musl"));
}
