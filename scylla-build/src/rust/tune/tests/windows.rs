//! Accesses share a check only if all are made, at fixed distances.

use expect_test::{Expect, expect};

use crate::rust::testing;

#[track_caller]
fn check(c: &str, expected: Expect) {
    testing::check(&format!("#include <stddef.h>\n{c}"), expected);
}

#[test]
fn neighbours_in_a_loop_share_a_check() {
    check(
        "int f(const int *a, size_t i, int x) {
           while (x > 0) {
             x ^= a[i - 1];
             i += 2;
             x ^= a[i];
           }
           return x;
         }",
        expect![[r#"
            pub fn f(a: &[i32], mut i: usize, mut x: i32) -> i32 {
                while x > 0 {
                    offsets::assert_in(a.len(), i.wrapping_sub(1), 0..4);
                    x ^= a[i.wrapping_sub(1)];
                    i = i.wrapping_add(2);
                    x ^= a[i];
                }
                x
            }
        "#]],
    );
}

#[test]
fn outside_a_loop_it_takes_four() {
    check(
        "int f(const int *a, const int *b, int i) {
           int x = a[i] ^ a[i + 1] ^ a[i + 2] ^ a[i + 3];
           return x & (b[i] ^ b[i + 1] ^ b[i + 2]);
         }",
        expect![[r#"
            pub fn f(a: &[i32], b: &[i32], i: i32) -> i32 {
                offsets::assert_in_i32(a.len(), i, 0..4);
                let x = a[i as usize]
                    ^ a[i.wrapping_add(1) as usize]
                    ^ a[i.wrapping_add(2) as usize]
                    ^ a[i.wrapping_add(3) as usize];
                x & (b[i as usize] ^ b[i.wrapping_add(1) as usize] ^ b[i.wrapping_add(2) as usize])
            }
        "#]],
    );
}

#[test]
fn a_branch_parts_them() {
    check(
        "int f(const int *a, size_t i, int x) {
           while (a[i] && a[i + 1]) {
             x ^= a[i + 2];
             if (x == 0) break;
             x ^= a[i + 3];
             i++;
           }
           return x;
         }",
        expect![[r#"
            pub fn f(a: &[i32], mut i: usize, mut x: i32) -> i32 {
                while a[i] != 0 && a[i.wrapping_add(1)] != 0 {
                    x ^= a[i.wrapping_add(2)];
                    if x == 0 {
                        break;
                    }
                    x ^= a[i.wrapping_add(3)];
                    i = i.wrapping_add(1);
                }
                x
            }
        "#]],
    );
}

#[test]
fn an_unknown_step_parts_them() {
    check(
        "int f(const int *a, size_t i, int x) {
           while (x > 0) {
             x ^= a[i];
             i /= 2;
             x ^= a[i + 1];
           }
           return x;
         }",
        expect![[r#"
            pub fn f(a: &[i32], mut i: usize, mut x: i32) -> i32 {
                while x > 0 {
                    x ^= a[i];
                    i /= 2;
                    x ^= a[i + 1];
                }
                x
            }
        "#]],
    );
}

#[test]
fn a_call_parts_them() {
    check(
        "void abort(void);
         static void require(int holds) { if (!holds) abort(); }
         int f(const int *a, size_t i, int x) {
           while (x > 0) {
             x ^= a[i];
             require(x != 7);
             x ^= a[i + 1];
           }
           return x;
         }",
        expect![[r#"
            fn require(holds: i32) {
                assert!(holds != 0, "aborted");
            }

            pub fn f(a: &[i32], i: usize, mut x: i32) -> i32 {
                while x > 0 {
                    x ^= a[i];
                    require((x != 7) as i32);
                    x ^= a[i.wrapping_add(1)];
                }
                x
            }
        "#]],
    );
}
