//! `check`: its report as text, as JSON and as a page.

use serde_json::json;

use crate::sandbox::{Sandbox, assert_contains};

const MIXED: &str = r#"int port(long address) { return *(int *)address; }
int fence(int x) {
  __asm__ volatile("nop");
  return x;
}
int guarded(int x) {
  /* </pre><script>alert(1)</script> & more */
  return fence(x) < 3;
}
unsigned word(const unsigned char *bytes) { return *(const unsigned *)bytes; }
static const int table[4] = {1, 2, 3, 4};
int last(unsigned x) { return table[4] + (x << 40); }
"#;

#[test]
fn refused_c_fails_and_still_gets_a_report() {
    let run = Sandbox::with_c(MIXED, "")
        .scylla("check --message-format json")
        .exits(1);
    let errors = run.json("diagnostic");
    let lines: Vec<_> = errors.iter().map(|it| &it["place"]["line"]).collect();
    assert_eq!(lines, [1, 3]);
    let report = &run.json("check")[0];
    assert_eq!(report["builds"], false);
    assert_eq!(
        report["files"][0]["total"],
        json!({"rust": {"functions": 3, "lines": 6}, "c": {"functions": 2, "lines": 5}})
    );
    let blockers = report["blockers"].as_array().unwrap().iter();
    let blockers: Vec<_> = blockers
        .map(|it| json!([it["functions"], it["holds_back"]["lines"]]))
        .collect();
    assert_eq!(blockers, [json!([["fence"], 8]), json!([["port"], 1])]);
}

#[test]
fn a_hybrid_library_passes_and_shows_its_state() {
    let sandbox = Sandbox::with_c(MIXED, "on-unsupported = \"opaque\"");
    sandbox.scylla_changing_nothing("check").exits(0).says(&[
        "demo: 3 of 5 functions and 54% of their lines are safe Rust",
        "1. `fence`: ",
        "holds back 2 functions, 8 lines",
        "`word` uses memory at a type that it was not declared with\n     c/demo.c:10: unsigned word(",
        "`last` uses element 4 of an array of 4",
        "`last` shifts a number of 32 bits by 40",
    ]);
}

#[test]
fn the_page_has_both_languages_as_text() {
    let sandbox = Sandbox::with_c(MIXED, "on-unsupported = \"opaque\"");
    for _ in 0..2 {
        sandbox.scylla("check --html out/report.html").exits(0);
    }
    let page = sandbox.read("out/report.html");
    assert_contains(
        &page,
        &[
            "return fence(x) &#60; 3;",
            "pub fn guarded(x: i32)",
            "Stays in C",
        ],
    );
    assert!(!page.contains("<script") && !page.contains("src="));
    let slip = sandbox.scylla_changing_nothing("check --html src/main.rs");
    slip.exits(2).says(&["is not a page that Scylla wrote"]);
}

#[test]
fn bad_input_is_named() {
    let sandbox = Sandbox::with_c("int answer(void) { return }", "");
    sandbox
        .scylla("check")
        .exits(1)
        .says(&["--> c/demo.c:1:27"]);
    sandbox
        .scylla("check --library dmeo")
        .exits(2)
        .says(&["did you mean `demo`?"]);
    sandbox
        .scylla("check -F fast")
        .exits(2)
        .says(&["has no feature `fast`"]);
    sandbox.append("Scylla.toml", "apis = []");
    sandbox
        .scylla("check")
        .exits(2)
        .says(&["--> Scylla.toml:3:1"]);
}
