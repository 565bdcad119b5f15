//! A sample of what `cargo xtask quality` measures for every workload.

use std::fs;
use std::sync::LazyLock;

use scylla_tests::quality::Quality;
use scylla_tests::rust_side::Rustc;
use scylla_tests::{target_folder, tier};

static RUSTC: LazyLock<Rustc> = LazyLock::new(|| Rustc::new().unwrap());

/// Checks what every translation has to meet, and gives the figures and the Rust of one module.
fn measured(name: &str, module: &str) -> (Quality, String) {
    let programs = tier::all_programs().unwrap();
    let program = programs.iter().find(|it| it.name == name).unwrap();
    let folder = target_folder().join("quality").join(name);
    let harness = env!("CARGO_BIN_EXE_harness").as_ref();
    let quality = Quality::of(harness, program, &folder, &RUSTC).unwrap();
    let keeps_comments = quality.comments > 0 && quality.share_of_comments_kept() >= 0.95;
    assert!(
        quality.is_clean() && keeps_comments,
        "{}",
        quality.findings()
    );
    (quality, fs::read_to_string(folder.join(module)).unwrap())
}

#[test]
fn frodo_is_clean_commented_and_short() {
    let (quality, _) = measured("frodo640", "frodo640/kem.rs");
    let (rust, c) = (quality.rust_length.code_lines, quality.c_length.code_lines);
    assert!(c > 1000 && rust * 10 <= c * 13, "{rust} lines for {c}");
}

#[test]
fn bzip2_is_clean_and_keeps_its_macros_and_labels() {
    let (quality, rust) = measured("bzip2_decompress", "bzip2_decompress/decompress.rs");
    assert!(quality.rust_length.lines * 10 <= quality.c_length.lines * 13);
    // As in the C, one macro is written in terms of the other.
    assert!(rust.matches("GET_BITS!(").count() > 15);
    assert!(rust.matches("GET_UCHAR!(").count() > 20);
    assert!(rust.contains("break 'save_state_and_return;"));
    assert!(!rust.contains(&" ".repeat(64)), "it nests too deeply");
}

#[test]
fn comments_stay_with_what_they_describe() {
    let (_, rust) = measured("statement_macros", "rust/statement_macros.rs");
    for expected in [
        "/// - `r`: Where it left off.\n",
        "// b: Follows `a`.\n    let mut b = a;",
        "// TAKE: Takes `n` bits, or gives up.",
        "TAKE!(THIRD, 8,",
    ] {
        assert!(rust.contains(expected), "no {expected:?} in\n{rust}");
    }
}

#[test]
fn idioms_are_recognised() {
    let (_, rust) = measured("near_idioms", "rust/near_idioms.rs");
    for expected in [
        "fn is_odd(x: u32) -> bool",
        "to[at..][..n].copy_from_slice(&from[..n]);",
        "words.swap(",
        "x.clamp(10, 20)",
        "..triple::default()",
        ".fill(7);",
        "total.get()",
        "a.saturating_sub(b)",
        "x.is_multiple_of(n)",
        "(-4..=4).contains(&s)",
        "1..=3 =>",
    ] {
        assert!(rust.contains(expected), "no {expected:?} in\n{rust}");
    }
}

#[test]
fn repeated_statements_become_loops() {
    let (_, rust) = measured("repetitions", "rust/repetitions.rs");
    for expected in ["for round in 1..10 {", "continue 'outer;", "a.max(b)"] {
        assert!(rust.contains(expected), "no {expected:?} in\n{rust}");
    }
}

#[test]
fn neighbouring_accesses_share_a_check() {
    let (_, rust) = measured("runs_of_accesses", "rust/runs_of_accesses.rs");
    assert!(rust.contains("assert_in(in_.len(), at, 0..4);"), "{rust}");
}

#[test]
fn short_loops_share_a_check() {
    let (_, rust) = measured("checks_on_entry", "rust/checks_on_entry.rs");
    let start = "fn transposed(in_: &[u8]) -> u32 {\n    assert!(in_.len() >= 8);";
    assert!(rust.contains(start) && !rust.contains("1..1"), "{rust}");
}
