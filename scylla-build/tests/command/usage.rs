//! What all the subcommands share.

use crate::sandbox::{ANSWER, COMMAND, Run, Sandbox};

#[test]
fn help_lists_the_subcommands_and_exit_codes() {
    let sandbox = Sandbox::empty();
    let names = [
        "init", "check", "explain", "verify", "api", "freeze", "eject",
    ];
    sandbox
        .scylla("--help")
        .exits(0)
        .says(&names)
        .says(&["Exit codes:"]);
    sandbox
        .scylla("check --help")
        .exits(0)
        .says(&["cargo scylla check", "--html"]);
    sandbox.scylla("chekc").exits(2).says(&["'check'"]);
    sandbox
        .scylla("schema")
        .exits(0)
        .says(&["\"title\": \"Scylla.toml\""]);
}

#[test]
fn a_crate_is_needed() {
    let sandbox = Sandbox::empty();
    sandbox
        .scylla("check")
        .exits(2)
        .says(&["no Cargo.toml", "cargo new"]);
    sandbox.write("Cargo.toml", "[workspace]\n");
    sandbox.scylla("check").exits(2).says(&["is a workspace"]);
    sandbox.write("Cargo.toml", "[package");
    sandbox
        .scylla("check")
        .exits(2)
        .says(&["Cargo cannot read"]);
    Sandbox::plain()
        .scylla("check")
        .exits(2)
        .says(&["there is no manifest"]);
}

#[test]
fn colour_is_for_terminals_and_respects_no_color() {
    let sandbox = Sandbox::with_c(ANSWER, "");
    let is_coloured = |words: &str, variables: &[&str]| {
        let mut command = sandbox.command(COMMAND, words);
        command
            .env_remove("NO_COLOR")
            .envs(variables.iter().map(|it| (it, "1")));
        Run::of(&mut command).exits(0).stdout.contains('\x1b')
    };
    assert!(!is_coloured("scylla check", &[]));
    assert!(is_coloured("scylla check --color always", &[]));
    assert!(is_coloured("scylla check", &["CLICOLOR_FORCE"]));
    assert!(!is_coloured(
        "scylla check",
        &["CLICOLOR_FORCE", "NO_COLOR"]
    ));
}

#[test]
fn a_missing_libclang_is_not_a_fault_of_the_c() {
    let sandbox = Sandbox::with_c(ANSWER, "");
    let mut command = sandbox.command(COMMAND, "scylla check");
    let run = Run::of(command.env("LIBCLANG_PATH", sandbox.path("src")));
    run.exits(2).says(&["cannot find libclang"]);
}
