//! What the passes that look at more than one statement make of a little C.

use expect_test::expect;

use crate::rust::testing::check;

#[test]
fn early_exits_become_branches() {
    check(
        "void f(int *a) {
           if (a[0]) {
             if (a[1]) goto done;
             a[2] = 2;
             goto done;
           }
           a[3] = 3;
         done:
           a[4] = 4;
         }",
        expect![[r#"
            pub fn f(a: &mut [i32]) {
                if a[0] != 0 {
                    if a[1] == 0 {
                        a[2] = 2;
                    }
                } else {
                    a[3] = 3;
                }
                a[4] = 4;
            }
        "#]],
    );
}

#[test]
fn an_exit_from_deeper_down_keeps_its_label() {
    check(
        "void f(int *a) {
           if (a[0]) {
             if (a[1]) goto done;
             a[2] = 2;
           }
           a[3] = 3;
         done:
           a[4] = 4;
         }",
        expect![[r#"
            pub fn f(a: &mut [i32]) {
                'done: {
                    if a[0] != 0 {
                        if a[1] != 0 {
                            break 'done;
                        }
                        a[2] = 2;
                    }
                    a[3] = 3;
                }
                a[4] = 4;
            }
        "#]],
    );
}

#[test]
fn a_macro_is_defined_where_all_its_uses_see_it() {
    check(
        "#define STEP(a, b, n) a ^= b << n; b ^= a >> n; a ^= s[b & 7]; b ^= s[a & 7]; s[a & 7] = a ^ b
         unsigned f(unsigned *s, unsigned x, unsigned y) {
           if (x > 9) {
             if (y > 9) { STEP(x, y, 3); } else { STEP(y, x, 5); }
             STEP(x, y, 7);
             STEP(y, x, 9);
           }
           return x ^ y;
         }",
        expect![[r#"
            pub fn f(s: &mut [u32], mut x: u32, mut y: u32) -> u32 {
                if x > 9 {
                    macro_rules! STEP {
                        ($x:expr, $y:expr, $value:expr) => {
                            $x ^= $y << $value;
                            $y ^= $x >> $value;
                            $x ^= s[($y & 7) as usize];
                            $y ^= s[($x & 7) as usize];
                            s[($x & 7) as usize] = $x ^ $y;
                        };
                    }

                    if y > 9 {
                        STEP!(x, y, 3);
                    } else {
                        STEP!(y, x, 5);
                    }
                    STEP!(x, y, 7);
                    STEP!(y, x, 9);
                }
                x ^ y
            }
        "#]],
    );
}

#[test]
fn a_macro_with_the_next_number_is_a_loop() {
    check(
        "#define ADD(n) s[n] ^= x; x ^= s[0]
         unsigned f(unsigned *s, unsigned x) {
           ADD(1); ADD(2); ADD(3); ADD(4); ADD(5); ADD(6); ADD(7); ADD(8);
           return x;
         }",
        expect![[r#"
            pub fn f(s: &mut [u32], mut x: u32) -> u32 {
                assert!(s.len() >= 9);
                for round in 1..9 {
                    s[round] ^= x;
                    x ^= s[0];
                }
                x
            }
        "#]],
    );
}
