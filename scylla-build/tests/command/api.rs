//! `api`, as a maintainer uses it before publishing.

use crate::sandbox::{ANSWER, Sandbox};

const SUM: &str = "typedef struct { int low, high; } range;
int sum(int *values, range r) { return values[r.low] + values[r.high]; }\n";

#[test]
fn it_prints_one_signature_a_line() {
    let sandbox = Sandbox::with_c(SUM, "");
    sandbox.scylla_changing_nothing("api").prints(
        "// library.demo
pub struct range { low, high }
pub range::low: i32
pub range::high: i32
impl Clone for range
impl Copy for range
impl Debug for range
impl Default for range
impl PartialEq for range
impl range { pub fn with_bytes<R>(&self, visit: impl FnOnce(&[u8]) -> R) -> R }
impl range { pub fn with_bytes_mut<R>(&mut self, visit: impl FnOnce(&mut [u8]) -> R) -> R }
pub fn sum(values: &[i32], r: range) -> i32",
    );
    let reports = sandbox.scylla("api --message-format json").json("api");
    assert_eq!(reports[0]["library"], "demo");
    assert_eq!(reports[0]["signatures"][1], "pub range::low: i32");
}

#[test]
fn a_check_tells_a_break_from_an_addition() {
    let sandbox = Sandbox::with_c(SUM, "");
    let check = || sandbox.scylla_changing_nothing("api --check");
    check().exits(1).says(&["scylla-api/demo.txt", "--save"]);
    sandbox.scylla("api --save").exits(0);
    let saved = sandbox.read("scylla-api/demo.txt");
    assert_eq!(saved, sandbox.scylla("api").stdout);
    sandbox.write("scylla-api/demo.txt", &saved.replace('\n', "\r\n"));
    check().exits(0);

    sandbox.write("c/demo.c", &SUM.replace("] + ", "] * "));
    check().exits(0);
    sandbox.append("c/demo.c", ANSWER);
    let addition = ["+ pub fn answer() -> i32", "none has changed"];
    check().exits(1).says(&addition);
    sandbox.write("c/demo.c", &SUM.replace("] + ", "] = "));
    check().exits(1).says(&[
        "- pub fn sum(values: &[i32], r: range) -> i32",
        "+ pub fn sum(values: &mut [i32], r: range) -> i32",
        "can break",
    ]);
    sandbox.write("c/demo.c", &SUM.replace("high;", "high, step;"));
    let run = sandbox.scylla("api --check --message-format json").exits(1);
    let removed = &run.json("api-difference")[0]["removed"];
    assert_eq!(removed[0], "pub struct range { low, high }");

    sandbox.scylla("api --save").exits(0);
    check().exits(0);
    let manifest = sandbox.read("Scylla.toml");
    sandbox.write("Scylla.toml", &manifest.replace("demo", "other"));
    sandbox.scylla("api --save").exits(0);
    check().exits(1).says(&["library `demo` is gone"]);
}

#[test]
fn it_saves_over_nothing_but_its_own_copy() {
    let sandbox = Sandbox::with_c(ANSWER, "");
    sandbox.write("notes/demo.txt", "mine\n");
    let run = sandbox.scylla_changing_nothing("api --save --folder notes");
    run.exits(2).says(&["notes/demo.txt exists already"]);
    sandbox.scylla("api --save --folder linux").exits(0);
    sandbox.scylla("api --check --folder linux").exits(0);
    sandbox.scylla("api --check").exits(1);
}

#[test]
fn refused_c_has_no_signatures() {
    let sandbox = Sandbox::with_c("void halt(void) { __asm__(\"nop\"); }\n", "");
    let run = sandbox.scylla_changing_nothing("api --save");
    run.exits(1).says(&["demo.c:1"]);
}

#[test]
fn functions_that_stay_c_are_listed_as_callers_get_them() {
    let c = "int at(const int *values, int index) { return values[index]; }\n";
    let sandbox = Sandbox::with_c(c, "opaque = [\"at\"]\n");
    sandbox.scylla("api").exits(0).says(&[
        "\npub unsafe extern \"C\" fn at(values: *const ",
        "\nin ffi::bindings::demo: pub unsafe extern \"C\" fn at(",
    ]);
}
