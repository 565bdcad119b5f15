//! A length is checked on entry only as far as every call is certain to index.

use expect_test::expect;

use crate::rust::testing::check;

#[test]
fn one_check_serves_three() {
    check(
        "int three(const int *a, const int *b) { return a[0] ^ a[1] ^ a[2] ^ b[0] ^ b[1]; }",
        expect![[r#"
            pub fn three(a: &[i32], b: &[i32]) -> i32 {
                assert!(a.len() >= 3);
                a[0] ^ a[1] ^ a[2] ^ b[0] ^ b[1]
            }
        "#]],
    );
}

#[test]
fn a_loop_and_a_callee_count() {
    check(
        "static int fourth(const int *a) { return a[3]; }
         int f(const int *a, const int *b, int x) {
           for (int i = 0; i < 8; i++) x ^= a[i];
           return x ^ fourth(b) ^ fourth(b + 4) ^ fourth(b + 8);
         }",
        expect![[r#"
            fn fourth(a: &[i32]) -> i32 {
                a[3]
            }

            pub fn f(a: &[i32], b: &[i32], mut x: i32) -> i32 {
                assert!(a.len() >= 8 && b.len() >= 12);
                for i in 0..8 {
                    x ^= a[i];
                }
                x ^ fourth(b) ^ fourth(&b[4..]) ^ fourth(&b[8..])
            }
        "#]],
    );
}

#[test]
fn what_may_not_run_does_not_count() {
    check(
        "int f(const int *a, int x) {
           x ^= a[0] ^ a[1] ^ a[2];
           if (x > 9) x = a[5];
           if (x > 0 && a[6]) x = 1;
           if (x == 3) return 0;
           return a[7];
         }",
        expect![[r#"
            pub fn f(a: &[i32], mut x: i32) -> i32 {
                assert!(a.len() >= 3);
                x ^= a[0] ^ a[1] ^ a[2];
                if x > 9 {
                    x = a[5];
                }
                if x > 0 && a[6] != 0 {
                    x = 1;
                }
                if x == 3 {
                    return 0;
                }
                a[7]
            }
        "#]],
    );
}

#[test]
fn a_loop_that_may_end_early_does_not_count() {
    check(
        "int f(const int *a, int x) {
           for (int i = 0; i < 8; i++) {
             if (x == 0) break;
             x ^= a[i];
           }
           return x;
         }",
        expect![[r#"
            pub fn f(a: &[i32], mut x: i32) -> i32 {
                for i in 0..8 {
                    if x == 0 {
                        break;
                    }
                    x ^= a[i];
                }
                x
            }
        "#]],
    );
}

#[test]
fn a_callee_that_may_stop_comes_first() {
    check(
        "void abort(void);
         static void require(int holds) { if (!holds) abort(); }
         int f(const int *a, int length) {
           require(length >= 3);
           return a[0] ^ a[1] ^ a[2];
         }",
        expect![[r#"
            fn require(holds: i32) {
                assert!(holds != 0, "aborted");
            }

            pub fn f(a: &[i32], length: i32) -> i32 {
                require((length >= 3) as i32);
                a[0] ^ a[1] ^ a[2]
            }
        "#]],
    );
}
