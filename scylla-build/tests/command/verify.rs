//! `verify`: agreement, differences, and what it skips.

use serde_json::json;

use crate::sandbox::{COMMAND, Run, Sandbox};

/// `ONLY_IN_C` reaches the C compiler and not the translator, as a wrong translation would.
const C: &str = r#"#include <stdio.h>
#include <string.h>
#ifndef ONLY_IN_C
#define ONLY_IN_C 0
#endif
int external(int);
struct pair { int a, b; };
int divide(int a, int b) { return a / b; }
double scale(float x, double *total) { return *total += x * 2; }
void mask(unsigned char *out, const unsigned char *in, size_t n) {
  for (size_t i = 0; i < n; i++) out[i] = in[i] ^ (i == 2 ? ONLY_IN_C : 0);
}
unsigned stated(const unsigned short *p, unsigned n) {
  unsigned total = 0;
  while (n--) total += *p++;
  return total;
}
void greet(void) { printf("%d\n", 7 + ONLY_IN_C); }
int result(_Bool flag) { return flag + ONLY_IN_C; }
int reach(const unsigned char *bytes) { return ONLY_IN_C ? 0 : bytes[1]; }
size_t unknown(const char *text) { return strlen(text); }
int overrun(const char *text) { return text[5000 + strlen(text)]; }
int apply(int (*f)(int)) { return f(1); }
int first(const struct pair *p) { return p->a; }
int outside(int x) { return external(x); }
"#;

const FACTS: &str =
    "functions.stated.pointers.p.length = \"n\"\nfunctions.external.rust = \"crate::external\"\n";

#[test]
fn agreement_and_what_is_skipped_are_reported() {
    let run = Sandbox::with_c(C, FACTS)
        .scylla("verify --cases 40")
        .exits(0);
    run.says(&[
        "Agrees demo::mask on 40 inputs\n",
        "Agrees demo::scale on 40 inputs\n",
        "Agrees demo::stated on 40 inputs\n",
        "Agrees demo::greet on 1 input\n",
        "more the C was undefined",
        "Agrees demo::unknown on 40 inputs, with 4096 elements for `text`\n",
        "Skipped demo::overrun, because its C finished without undefined behaviour on no input",
        "Skipped demo::first, because `p` does not point at numbers",
        "Skipped demo::outside, because it runs code that is not translated",
        "12 functions: 8 agreed, 0 differed, 4 skipped",
    ]);
}

#[test]
fn the_first_difference_is_shown() {
    let sandbox = Sandbox::with_c(
        C,
        &format!("{FACTS}functions.reach.pointers.bytes.length = 1"),
    );
    let mut command = sandbox.command(COMMAND, "scylla verify mask gr* re* --message-format json");
    let verdicts = Run::of(command.env("CFLAGS", "-DONLY_IN_C=1"))
        .exits(1)
        .json("verify");
    let found: Vec<_> = verdicts
        .iter()
        .map(|it| json!([it["function"], it["what"]]))
        .collect();
    assert_eq!(
        json!(found),
        json!([
            ["greet", "what it prints"],
            ["mask", "out[2]"],
            ["reach", "the call"],
            ["result", "the result"]
        ])
    );
    assert_eq!(
        [&verdicts[0]["c"], &verdicts[0]["rust"]],
        [r#""8\n""#, r#""7\n""#]
    );
    assert!(
        verdicts[2]["rust"]
            .as_str()
            .unwrap()
            .contains("index out of bounds")
    );
}

#[test]
fn comparing_nothing_is_no_success() {
    let sandbox = Sandbox::with_c(C, FACTS);
    sandbox
        .scylla("verify first")
        .exits(2)
        .says(&["no function could be compared"]);
    sandbox
        .scylla("verify absent")
        .exits(2)
        .says(&["`absent` matches no public function"]);
    sandbox
        .scylla("verify --cases 0")
        .exits(2)
        .says(&["--cases"]);
    sandbox
        .scylla("verify --target avr-none")
        .exits(2)
        .says(&["cannot run programs for avr-none"]);
    let mut command = sandbox.command(COMMAND, "scylla verify");
    Run::of(command.env("CC", "no-compiler"))
        .exits(2)
        .says(&["no-compiler"]);
}
