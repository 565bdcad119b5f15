//! A kill, a full disk, a read-only file or an edit at the wrong moment costs the user nothing.
#![cfg(target_os = "linux")]

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::PathBuf;
use std::sync::LazyLock;

use crate::sandbox::{ANSWER, COMMAND, Run, Sandbox};

/// Such a target has no others to be compared with, which keeps these many runs short.
const EJECT: &str = "eject --target thumbv7m-none-eabi";

/// Its translation needs bytemuck, which `init` adds in a second round of changes.
const PUN: &str = "static void fill(unsigned char *bytes, int n) { while (n--) bytes[n] = 1; }\n\
    int answer(void) { unsigned words[2]; fill((unsigned char *)words, 8); return words[1]; }";

static PRELOAD: LazyLock<PathBuf> = LazyLock::new(|| {
    let sandbox = Sandbox::empty();
    sandbox.write("mishap.c", include_str!("mishap.c"));
    Run::of(&mut sandbox.command("cc", "-shared -fPIC mishap.c -o mishap.so -ldl")).exits(0);
    // Another process may have the old one loaded, so this must not write into it.
    let library = tempfile::NamedTempFile::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    fs::copy(sandbox.path("mishap.so"), &library).unwrap();
    let path = library.path().with_file_name("mishap.so");
    library.persist(&path).unwrap();
    path
});

/// `None` if the command ended before that moment. See `mishap.c`.
fn suffer(sandbox: &Sandbox, words: &str, mishap: &str, moment: u32) -> Option<Run> {
    let mut command = sandbox.command(COMMAND, &format!("scylla {words}"));
    command.env("LD_PRELOAD", &*PRELOAD).env("MISHAP", mishap);
    let run = Run::of(command.env("MISHAP_AT", moment.to_string()));
    run.stderr.contains("the mishap has struck").then_some(run)
}

fn a_retry_finishes(start: &Sandbox, words: &str) {
    let finished = start.copy();
    finished.scylla(words).exits(0);
    assert!(finished.snapshot() != start.snapshot());
    for mishap in ["kill", "fail"] {
        for moment in 0.. {
            let sandbox = start.copy();
            if suffer(&sandbox, words, mishap, moment).is_none() {
                assert!(moment > 6, "{words} changes several files");
                break;
            }
            sandbox.scylla(words).exits(0);
            assert_eq!(
                sandbox.snapshot(),
                finished.snapshot(),
                "{mishap} at {moment}"
            );
        }
    }
}

fn before_init() -> Sandbox {
    let sandbox = Sandbox::plain();
    sandbox.write("c/demo.c", PUN);
    sandbox
}

/// The next `freeze` creates, updates and removes a module.
fn before_freeze() -> Sandbox {
    let sandbox = Sandbox::with_c(ANSWER, "");
    sandbox.write("c/gone.c", "int gone(void) { return 1; }");
    sandbox
        .scylla("freeze --target thumbv7m-none-eabi")
        .exits(0);
    fs::rename(sandbox.path("c/gone.c"), sandbox.path("c/new.c")).unwrap();
    sandbox
}

#[test]
fn a_retry_finishes_init() {
    a_retry_finishes(&before_init(), "init c");
}

#[test]
fn a_retry_finishes_eject() {
    a_retry_finishes(&Sandbox::initialised(ANSWER), EJECT);
}

#[test]
fn a_retry_finishes_freeze() {
    a_retry_finishes(&before_freeze(), "freeze --target thumbv7m-none-eabi");
}

#[test]
fn a_full_disk_or_a_read_only_file_changes_nothing() {
    let sandbox = Sandbox::initialised(ANSWER);
    let before = sandbox.snapshot();
    // The journal and four drafts, and then five renames.
    for moment in 1..=10 {
        let run = suffer(&sandbox, EJECT, "fail", moment).unwrap();
        run.exits(2).says(&["No space left"]);
        assert_eq!(sandbox.snapshot(), before, "at {moment}");
    }
    for (sandbox, words, file) in [
        (before_init(), "init c", "src/main.rs"),
        (sandbox.copy(), EJECT, "build.rs"),
        (sandbox, EJECT, "Cargo.toml"),
        (
            before_freeze(),
            "freeze",
            "scylla-frozen/demo/thumbv7m-none-eabi/frozen.json",
        ),
    ] {
        fs::set_permissions(sandbox.path(file), Permissions::from_mode(0o444)).unwrap();
        sandbox
            .scylla_changing_nothing(words)
            .exits(2)
            .says(&["cannot write to", file]);
        fs::set_permissions(sandbox.path(file), Permissions::from_mode(0o644)).unwrap();
        sandbox.scylla(words).exits(0);
    }
}

#[test]
fn edits_between_a_kill_and_its_retry_count() {
    let sandbox = Sandbox::initialised(ANSWER);
    // All but Cargo.toml is changed by then.
    suffer(&sandbox, EJECT, "kill", 10).unwrap();
    assert!(!sandbox.path("build.rs").exists());
    sandbox
        .scylla_changing_nothing("eject --dry-run")
        .exits(2)
        .says(&["was interrupted"]);
    sandbox.append("src/main.rs", "// Mine.\n");
    sandbox.write("c/demo.c", &ANSWER.replace("42", "43"));
    sandbox.scylla("eject").exits(0);
    assert!(
        sandbox
            .read("src/main.rs")
            .ends_with("pub mod demo;\n// Mine.\n")
    );
    sandbox.cargo("run").prints("43");
}

#[test]
fn an_edit_that_is_saved_meanwhile_is_kept() {
    let start = Sandbox::initialised(ANSWER);
    let edits = "echo '# Mine.' >> Cargo.toml; echo '// Mine.' | tee -a src/main.rs >> build.rs";
    // While it translates, and while it writes its drafts.
    for (moment, code) in [(0, 0), (2, 2)] {
        let sandbox = start.copy();
        suffer(&sandbox, EJECT, edits, moment).unwrap().exits(code);
        sandbox.scylla(EJECT).exits(0);
        for file in ["Cargo.toml", "src/main.rs", "build.rs"] {
            let text = sandbox.read(file);
            assert!(
                text.ends_with(" Mine.\n") && !text.contains("scylla"),
                "{text}"
            );
        }
    }
    let run = suffer(&start, EJECT, "echo \"api = ['answer']\" >> Scylla.toml", 0).unwrap();
    run.exits(2).says(&["Scylla.toml has changed while"]);

    let (sandbox, module) = (
        before_freeze(),
        "scylla-frozen/demo/thumbv7m-none-eabi/mod.rs",
    );
    let run = suffer(
        &sandbox,
        "freeze",
        &format!("echo '// Mine.' >> {module}"),
        0,
    )
    .unwrap();
    run.exits(2).says(&["mod.rs has changed while"]);
    assert!(sandbox.read(module).ends_with("// Mine.\n"));
}

#[test]
fn links_permissions_marks_and_line_endings_stay() {
    let sandbox = before_init();
    let cargo_toml = "\u{feff}[package]\r\nname = 'mine'\nedition = '2021'\r\n";
    let main = "\u{feff}#!/usr/bin/env é\r\nfn main() {}\r\n";
    sandbox.write("Cargo.toml", cargo_toml);
    sandbox.write("elsewhere/main.txt", main);
    fs::remove_file(sandbox.path("src/main.rs")).unwrap();
    symlink("../elsewhere/main.txt", sandbox.path("src/main.rs")).unwrap();
    let modes = [("Cargo.toml", 0o600), ("src/main.rs", 0o755)];
    for (file, mode) in modes {
        fs::set_permissions(sandbox.path(file), Permissions::from_mode(mode)).unwrap();
    }
    sandbox.scylla("init c --name demo").exits(0);
    sandbox.scylla(EJECT).exits(0);
    assert_eq!(
        sandbox.read("Cargo.toml"),
        format!(
            "{cargo_toml}\r\n[dependencies]\r\nbytemuck = \"1\"\r\n\r\n[build-dependencies]\r\n"
        )
    );
    assert_eq!(
        sandbox.read("elsewhere/main.txt"),
        format!("{main}\r\npub mod demo;\r\n")
    );
    assert!(sandbox.path("src/main.rs").is_symlink());
    for (file, mode) in modes {
        assert_eq!(
            sandbox.path(file).metadata().unwrap().permissions().mode() & 0o777,
            mode
        );
    }
}

#[test]
fn output_that_cannot_be_written_is_a_failure() {
    let sandbox = Sandbox::with_c(ANSWER, "");
    for words in [
        "--help",
        "schema",
        "check",
        "check --message-format json",
        "freeze",
    ] {
        let mut command = sandbox.command(COMMAND, &format!("scylla {words}"));
        let full = File::options().write(true).open("/dev/full").unwrap();
        Run::of(command.stdout(full))
            .exits(2)
            .says(&["cannot write to the standard output"]);
    }
    sandbox.scylla("freeze --check").exits(0);
}
