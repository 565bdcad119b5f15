//! What rustdoc shows for a public function.

use expect_test::{Expect, expect};

use crate::rust::testing::translated;

/// Compares the comment and the first line of each public function.
#[track_caller]
fn check(header: &str, source: &str, expected: Expect) {
    let source = format!("#include \"sample.h\"\n{source}");
    let files = translated(&[("sample.h", header), ("sample.c", &source)]);
    let module = files.iter().find(|it| it.name == "sample.rs").unwrap();
    let (mut shown, mut comment) = (String::new(), String::new());
    for line in module.text.lines() {
        if line.starts_with("///") {
            comment += &format!("{line}\n");
        } else if let (comment, true) = (std::mem::take(&mut comment), line.starts_with("pub fn")) {
            shown += &format!("{comment}{line}\n");
        }
    }
    expected.assert_eq(&shown);
}

#[test]
fn the_header_comes_first() {
    check(
        "
/* Doubles `value`. */
int twice(int value);

int negate(int x);
/* Changes the sign. */

/* Adds one. */
int next(int x);

int mix(int a, /* the first */
        int b  /* the second */);

/*
int late(int x);

  Does nothing.
*/

int late(int x);
",
        "
/* A shift would do. */
int twice(int n) { return 2 * n; }
int negate(int x) { return -x; }
/* Adds
   one. */
int next(int x) { return x + 1; }
int mix(int a, int b) { return a ^ b; }
int late(int x) { return x; }
",
        expect![[r#"
            /// Doubles `value`.
            ///
            /// A shift would do.
            ///
            /// In this signature, `value` is `n`.
            pub fn twice(n: i32) -> i32 {
            /// Changes the sign.
            pub fn negate(x: i32) -> i32 {
            /// Adds one.
            pub fn next(x: i32) -> i32 {
            /// - `a`: the first
            /// - `b`: the second
            pub fn mix(a: i32, b: i32) -> i32 {
            /// Does nothing.
            pub fn late(x: i32) -> i32 {
        "#]],
    );
}

#[test]
fn a_heading_documents_no_function() {
    check(
        "
/* Getters */
int low(int x);
int high(int x);
/*---- Setters ----*/

/*******************
 * Other functions
 *******************/
/* Gives zero. */
int zero(void);
",
        "
/* ===== Implementation ===== */
int low(int x) { return x & 255; }
int high(int x) { return x >> 8; }
int zero(void) { return 0; }
",
        expect![[r#"
            pub fn low(x: i32) -> i32 {
            pub fn high(x: i32) -> i32 {
            /// Gives zero.
            pub fn zero() -> i32 {
        "#]],
    );
}

#[test]
fn a_buffer_has_its_length_where_that_is_known() {
    check(
        "
#include <stddef.h>
#include <string.h>
/* Reads the key. */
int first(const unsigned char key[32]);
",
        "
int first(const unsigned char *key) { return key[0]; }
void widen(int *out, const char *in, size_t n) {
    for (size_t i = 0; i < n; i++) out[2 * i + 1] = in[i];
}
void tag(char *out, size_t n) { memset(out, 0, n); out[3] = 1; }
int total(int n, const int values[static n]) { return n ? values[n - 1] : 0; }
int beyond(const int values[2]) { return values[4]; }
void blocks(char *out, size_t n) { for (size_t i = 0; i < n / 8; i++) out[8 * i] = 0; }
size_t measure(const char *text) { return strlen(text); }
int single(const int *one) { return *one; }
",
        expect![[r#"
            /// Reads the key.
            ///
            /// - `key` must hold 32 bytes.
            pub fn first(key: &[u8]) -> i32 {
            /// - `out` needs at most `2 * n` elements.
            /// - `in_` needs at most `n` bytes.
            pub fn widen(out: &mut [i32], in_: &[u8], n: usize) {
            /// - `out` needs at most `max(n, 4)` bytes.
            pub fn tag(out: &mut [u8], n: usize) {
            /// - `values` must hold `n` elements.
            pub fn total(n: i32, values: &[i32]) -> i32 {
            /// - `values` needs at most 5 elements.
            pub fn beyond(values: &[i32]) -> i32 {
            pub fn blocks(out: &mut [u8], n: usize) {
            pub fn measure(text: &[u8]) -> usize {
            pub fn single(one: &i32) -> i32 {
        "#]],
    );
}
