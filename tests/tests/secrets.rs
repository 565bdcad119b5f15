//! What C does to keep secrets must still hold in a release build of its translation.

#![cfg(target_os = "linux")]

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use scylla_tests::program::Program;
use scylla_tests::rust_side::{Profile, Rustc};
use scylla_tests::{Result, c_side, process, target_folder, tests_folder, translation};

/// Builds `tests/secrets/<driver>.rs`, which sees each library as a module.
fn build(driver: &str, libraries: &[&str]) -> Result<PathBuf> {
    let inputs = tests_folder().join("secrets");
    let folder = target_folder().join("secrets").join(driver);
    let mut text = fs::read_to_string(inputs.join(driver).with_extension("rs"))?;
    let programs = Program::all_in_manifest(&inputs.join("Scylla.toml"))?;
    for program in programs.iter().filter(|it| libraries.contains(&&*it.name)) {
        let (harness, name) = (env!("CARGO_BIN_EXE_harness").as_ref(), &program.name);
        let translated = translation::translate(harness, program, &folder.join(name))?;
        let root = translated.map_err(|outcome| outcome.to_string())?.root;
        text += &format!("#[path = {root:?}]\npub mod {name};\n");
    }
    let [source, probes, executable] = ["main.rs", "probes.o", "main"].map(|it| folder.join(it));
    fs::write(&source, text)?;
    let mut cc = c_side::cc();
    process::output(
        cc.arg("-c")
            .arg(inputs.join("probes.c"))
            .arg("-o")
            .arg(&probes),
    )?;
    let mut rustc = Rustc::new()?.command(Profile::Release);
    rustc.arg(format!("-Clink-arg={}", probes.display()));
    process::output(rustc.arg(source).arg("-o").arg(&executable))?;
    Ok(executable)
}

#[test]
fn no_branch_or_address_depends_on_a_secret() -> Result {
    let executable = build("timing", &["hacl", "leaks"])?;
    let output = Command::new("valgrind").arg(executable).output()?;
    let [counts, report] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    assert!(output.status.success(), "{report}");
    let expected = [
        "encrypt: 0",
        // The C branches once, on whether the whole tag is right, and returns the answer.
        "decrypt: 1",
        "reject: 1",
        "public key: 0",
        "key agreement: 0",
        "leaky branch: 1",
        "leaky address: 1",
    ];
    assert_eq!(counts.lines().collect::<Vec<_>>(), expected, "{report}");
    Ok(())
}

#[test]
fn wipes_survive_where_a_plain_memset_does_not() -> Result {
    let left = process::output(&mut Command::new(build("wiping", &["wipes"])?))?;
    let expected = "array_memset\nstruct_memset\nheap_memset\n";
    assert_eq!(String::from_utf8(left)?, expected);
    Ok(())
}
