//! How each kind of item, statement and expression is shown.

use expect_test::{Expect, expect};

use crate::lower::tests::lowered;

#[track_caller]
fn check(c: &str, expected: Expect) {
    expected.assert_eq(&lowered(c).to_string());
}

#[test]
fn items() {
    check(
        "/** Two numbers. */
         struct pair { char a; int b[2]; };
         typedef unsigned word;
         enum { MASK = 0xf0 };
         static const struct pair first = {'a', {017}};
         word f(void) { return first.b[0] & MASK; }",
        expect![[r#"
            /// Two numbers.
            struct pair { // 12 bytes
                u8 a @ 0;
                [i32; 2] b @ 4;
            }
            pub typedef u32 word;
            constant i32 MASK = 0xf0;
            const pair first = {'a', {0o17}};
            pub u32 f() {
                return u32(first.b[0] & MASK);
            }
        "#]],
    );
}

#[test]
fn expressions() {
    check(
        "double f(int a, unsigned char *p, unsigned char *q, double x) {
           p[1] = -a * (a + 1) >> 2;
           q = a < 0 && !q ? p - 1 : 0;
           return p - q + (a ? x * 0.5 : __builtin_popcount(a));
         }",
        expect![[r#"
            pub f64 f(i32 a, u8* p, u8* q, f64 x) {
                u8* chosen;
                p[1] = u8((-%a *% (a +% 1)) >> 2);
                if ((a < 0) && (q == null)) {
                    chosen = p - 1;
                } else {
                    chosen = null;
                }
                q = chosen;
                return f64(p - q) + ((a != 0) ? (x * 0.5) : f64(i32(@count_ones(u32(a)))));
            }
        "#]],
    );
}

#[test]
fn statements() {
    check(
        "void abort(void);
         void f(int n) {
           // Counts down.
           while (n > 0) {
             switch (n--) {
               case 1: case 4 ... 6: continue;
               case 2: abort();
               default: return; // Enough.
             }
           }
         }",
        expect![[r#"
            pub void f(i32 n) {
                i32 old;
                // Counts down.
                L0: while (n > 0) {
                    old = n;
                    n = old -% 1;
                    L2: {
                        match (old) {
                        case 1, 4..=6:
                            continue L0;
                        case 2:
                            panic("aborted");
                        default:
                            return;
                            //^ Enough.
                        }
                    }
                }
            }
        "#]],
    );
}

#[test]
fn a_local_that_repeats_a_name_has_its_number() {
    check(
        "int f(int n) { { int n = 1; return n; } }",
        expect![[r#"
            pub i32 f(i32 n) {
                i32 n#1;
                n#1 = 1;
                return n#1;
            }
        "#]],
    );
}
