//! A quick sample of what `cargo xtask fuzz` does at length.

use std::process::Command;

#[test]
fn generated_programs_agree_with_their_c() {
    let output = Command::new(env!("CARGO_BIN_EXE_harness"))
        .args(["fuzz", "--count", "20", "--shrink", "0", "--must-translate"])
        .output()
        .unwrap();
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    assert!(output.status.success(), "{stdout}\n{stderr}");
}
