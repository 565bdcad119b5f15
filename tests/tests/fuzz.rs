//! A quick sample of what `cargo xtask fuzz` does at length.

use std::process::Command;

fn assert_all_agree(arguments: &[&str]) {
    let output = Command::new(env!("CARGO_BIN_EXE_harness"))
        .args(["fuzz", "--shrink", "0", "--must-translate"])
        .args(arguments)
        .output()
        .unwrap();
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    assert!(output.status.success(), "{stdout}\n{stderr}");
}

#[test]
fn our_generated_programs_agree_with_their_c() {
    assert_all_agree(&["--count", "20"]);
}

/// Elsewhere no package manager can be relied on for Csmith.
#[cfg(target_os = "linux")]
#[test]
fn csmiths_programs_agree_with_their_c() {
    assert_all_agree(&["csmith", "--first", "5", "--count", "5"]);
}
