//! Inclusive ranges become exclusive only where the new end is sure to fit.

use expect_test::expect;

use crate::rust::testing::check;

#[test]
fn a_constant_end_is_raised() {
    check(
        "void f(int *a) {
           for (int i = 0; i <= 255; i++) a[i] = i;
           for (int i = 7; i >= 0; i--) a[i] += a[i + 1];
         }",
        expect![[r#"
            pub fn f(a: &mut [i32]) {
                for i in 0..256 {
                    a[i] = i as i32;
                }
                for i in (0usize..8).rev() {
                    a[i] = a[i].wrapping_add(a[i + 1]);
                }
            }
        "#]],
    );
}

#[test]
fn an_end_that_may_be_the_largest_value_stays() {
    check(
        "unsigned f(unsigned n, unsigned sum) {
           for (unsigned i = 1; i <= n; i++) sum ^= i;
           for (int i = 0x7fffffff; i >= 0; i--) sum ^= i;
           for (unsigned char i = 255; i > 0; i--) sum ^= i;
           return sum;
         }",
        expect![[r#"
            pub fn f(n: u32, mut sum: u32) -> u32 {
                for i in 1..=n {
                    sum ^= i;
                }
                for i in (0i32..=0x7fffffff).rev() {
                    sum ^= i as u32;
                }
                for i in (1u8..=255).rev() {
                    sum ^= i as u32;
                }
                sum
            }
        "#]],
    );
}
