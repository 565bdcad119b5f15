//! A quick sample of what `cargo xtask fuzz` does at length.

use std::process::Command;

/// Gives what the run printed.
fn assert_all_agree(arguments: &[&str]) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_harness"))
        .args(["fuzz", "--must-translate"])
        .args(arguments)
        .output()
        .unwrap();
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    assert!(output.status.success(), "{stdout}\n{stderr}");
    stdout.into_owned()
}

#[test]
fn our_generated_programs_have_every_feature_and_agree_with_their_c() {
    let report = assert_all_agree(&["--shrink", "0", "--count", "20"]);
    let counts = report
        .lines()
        .filter_map(|it| it.split_once(" agree with "));
    let counts: Vec<_> = counts.map(|(count, _)| count.trim()).collect();
    assert!(!counts.is_empty() && !counts.contains(&"0"), "{report}");
}

#[test]
fn random_calls_from_rust_agree_with_the_same_calls_from_c() {
    let report = assert_all_agree(&["calls", "--count", "8"]);
    for step in [
        "enc_run_with_buffers",
        "enc_copy",
        "dec_run",
        "update",
        "remove",
    ] {
        assert!(report.contains(&format!("steps are {step},")), "{report}");
    }
}

/// Elsewhere no package manager can be relied on for Csmith.
#[cfg(target_os = "linux")]
#[test]
fn csmiths_programs_agree_with_their_c() {
    assert_all_agree(&["csmith", "--shrink", "0", "--first", "5", "--count", "5"]);
}
