//! Only a large, straight loop that the C had unrolled is unrolled again.

use expect_test::{Expect, expect};

use crate::rust::testing;

/// `ROUND` is large enough to be unrolled 16 times.
#[track_caller]
fn check(c: &str, expected: Expect) {
    let macros = "
        #include <stddef.h>
        #define X4(body) body; i++; body; i++; body; i++; body; i++
        #define X16(body) X4(body); X4(body); X4(body); X4(body)
        #define MIX(n) s[(i ^ n) & 7]
        #define ROUND MIX(1) ^= MIX(2) ^ MIX(3) ^ MIX(4) ^ MIX(5)
    ";
    testing::check(&format!("{macros}{c}"), expected);
}

#[test]
fn a_large_loop_is_unrolled_again() {
    check(
        "void f(unsigned *s) { size_t i = 0; X16(ROUND); }",
        expect![[r#"
            pub fn f(s: &mut [u32]) {
                unrolled!(for i in 0..16 {
                    s[(i ^ 1) & 7] ^= s[(i ^ 2) & 7] ^ s[(i ^ 3) & 7] ^ s[(i ^ 4) & 7] ^ s[(i ^ 5) & 7];
                });
            }
        "#]],
    );
}

#[test]
fn a_small_loop_is_left_to_llvm() {
    check(
        "void f(unsigned *s) { size_t i = 0; X4(ROUND); }",
        expect![[r#"
            pub fn f(s: &mut [u32]) {
                for i in 0usize..4 {
                    s[(i ^ 1) & 7] ^= s[(i ^ 2) & 7] ^ s[(i ^ 3) & 7] ^ s[(i ^ 4) & 7] ^ s[(i ^ 5) & 7];
                }
            }
        "#]],
    );
}

#[test]
fn a_loop_of_the_c_stays() {
    check(
        "void f(unsigned *s) { for (size_t i = 0; i < 16; i++) ROUND; }",
        expect![[r#"
            pub fn f(s: &mut [u32]) {
                for i in 0usize..16 {
                    s[(i ^ 1) & 7] ^= s[(i ^ 2) & 7] ^ s[(i ^ 3) & 7] ^ s[(i ^ 4) & 7] ^ s[(i ^ 5) & 7];
                }
            }
        "#]],
    );
}

#[test]
fn a_loop_with_a_call_stays() {
    check(
        "static void clear(unsigned *s) { *s >>= 1; }
         void f(unsigned *s) { size_t i = 0; X16(ROUND; clear(s)); }",
        expect![[r#"
            fn clear(s: &mut u32) {
                *s >>= 1;
            }

            pub fn f(s: &mut [u32]) {
                for i in 0usize..16 {
                    s[(i ^ 1) & 7] ^= s[(i ^ 2) & 7] ^ s[(i ^ 3) & 7] ^ s[(i ^ 4) & 7] ^ s[(i ^ 5) & 7];
                    clear(&mut s[0]);
                }
            }
        "#]],
    );
}
