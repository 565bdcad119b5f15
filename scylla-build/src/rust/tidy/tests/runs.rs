//! Loops that go through a run of elements, and those that only seem to.

use expect_test::expect;

use crate::rust::testing::{check, translated};

#[test]
fn an_unrolled_copy_takes_its_remainder_with_it() {
    check(
        "long f(unsigned char *a, unsigned gap, unsigned n) {
           unsigned char *from = a, *to = a + gap;
           do { *to++ = *from++; *to++ = *from++; n -= 2; } while (n > 1);
           if (n) *to++ = *from;
           return to - a;
         }",
        expect![[r#"
            pub fn f(a: &mut [u8], gap: u32, n: u32) -> i64 {
                let from: usize = 0;
                let mut to = gap as usize;
                let count = (n.wrapping_sub(2) as usize).saturating_add(2);
                overlapping::copy_bytes_up(a, from, to, count);
                to = to.wrapping_add(count);
                to as isize as i64
            }
        "#]],
    );
}

#[test]
fn a_shift_is_guarded_by_its_test() {
    check(
        "void f(int *a, int low, int high) {
           for (int i = high; i > low; i--) a[i] = a[i - 1];
         }",
        expect![[r#"
            pub fn f(a: &mut [i32], low: i32, high: i32) {
                let i = high;
                if i > low {
                    let count = i.wrapping_sub(low) as u32 as usize;
                    overlapping::copy_down(a, i.wrapping_sub(1) as usize, i as usize, count);
                }
            }
        "#]],
    );
}

#[test]
fn a_countdown_goes_over_a_slice() {
    check(
        "void f(unsigned short *a, unsigned n) {
           unsigned short *p = a + n;
           do { *--p >>= 1; } while (--n);
         }",
        expect![[r#"
            pub fn f(a: &mut [u16], n: u32) {
                let p = n as usize;
                let count = (n.wrapping_sub(1) as usize).saturating_add(1);
                for item in a[p.wrapping_sub(count)..p].iter_mut().rev() {
                    *item >>= 1;
                }
            }
        "#]],
    );
}

#[test]
fn a_comparison_starts_at_the_first_difference() {
    check(
        "int f(const unsigned char *a, const unsigned char *b, unsigned at) {
           for (int i = 0; i < 20; i++, at++)
             if (a[i] != b[at]) return i;
           return -1;
         }",
        expect![[r#"
            pub fn f(a: &[u8], b: &[u8], mut at: u32) -> i32 {
                let equal: usize = offsets::equal_bytes(a, 0, b, at as usize, 19);
                at = at.wrapping_add(equal as u32);
                for i in equal..20 {
                    if a[i] != b[at as usize] {
                        return i as i32;
                    }
                    at = at.wrapping_add(1);
                }
                -1
            }
        "#]],
    );
}

#[test]
fn other_loops_stay() {
    for code in [
        "while (n > a[0]) { a[n] = a[n - 1]; n--; }",
        "while (n > 0) { a[i] = a[j]; i += 2; j += 2; n--; }",
        "while (n > 0) { a[i++] = a[j--]; n--; }",
        "while (n > 1) { a[i + 1] = a[j + 1]; a[i] = a[j]; i += 2; j += 2; n -= 2; }",
        "while (n > 0) { a[(unsigned char)i] = a[j]; i++; j++; n--; }",
        "while (n > 0) { a[(unsigned)i] = a[j]; i++; j++; n--; }",
        "while (n > 0) { a[i] = a[j]; j = i++; n--; }",
        "for (Z k = 0; k < n; k++, i += 2) if (a[k] != a[i]) { *a = 0; break; }",
        "for (Z k = 0; k < n; k++) if (a[k] != a[i]) { *a = 0; break; }",
        "do { i--; if (j) a[i] = 1; } while (--n);",
        "do { i--; a[i] += a[j]; } while (--n);",
    ] {
        let c = format!("typedef __SIZE_TYPE__ Z; void f(char *a, Z i, Z j, Z n) {{ {code} }}");
        let is_replaced = |text: &str| {
            ["overlapping::", ".iter", "equal_bytes"]
                .iter()
                .any(|it| text.contains(it))
        };
        let files = translated(&[("sample.c", &c)]);
        let module = files.iter().find(|it| it.name == "sample.rs").unwrap();
        assert!(!is_replaced(&module.text), "{code}");
    }
}
