//! `memcpy`, `memset` and `memcmp`.

use expect_test::expect;

use crate::rust::testing::check;

#[test]
fn whole_elements_are_copied_as_a_slice() {
    check(
        "
        #include <string.h>
        void copy(int *to, const int *from, size_t n) { memcpy(to, from, n * sizeof(int)); }
        ",
        expect![[r#"
            pub fn copy(to: &mut [i32], from: &[i32], n: usize) {
                to[..n].copy_from_slice(&from[..n]);
            }
        "#]],
    );
}

#[test]
fn a_copy_in_one_array_may_overlap() {
    check(
        "
        #include <string.h>
        void shift(unsigned char *bytes, size_t n) { memmove(bytes, bytes + 1, n); }
        ",
        expect![[r#"
            pub fn shift(bytes: &mut [u8], n: usize) {
                bytes.copy_within(1..n + 1, 0);
            }
        "#]],
    );
}

#[test]
fn a_copy_of_one_number_converts_its_bytes() {
    check(
        "
        #include <string.h>
        unsigned load(const unsigned char *from) { unsigned x; memcpy(&x, from, 4); return x; }
        void store(unsigned char *to, unsigned x) { memcpy(to, &x, 4); }
        unsigned bits(float x) { unsigned y; memcpy(&y, &x, 4); return y; }
        ",
        expect![[r#"
            pub fn load(from: &[u8]) -> u32 {
                u32::from_ne_bytes(*from.first_chunk().unwrap())
            }

            pub fn store(to: &mut [u8], x: u32) {
                to[..4].copy_from_slice(&x.to_ne_bytes());
            }

            pub fn bits(x: f32) -> u32 {
                x.to_bits()
            }
        "#]],
    );
}

#[test]
fn a_fill_goes_by_elements_if_its_byte_is_known() {
    check(
        "
        #include <string.h>
        void ones(unsigned *words, size_t n) { memset(words, 0xff, n * 4); }
        void any(unsigned *words, unsigned char byte) { memset(words, byte, 8); }
        ",
        expect![[r#"
            pub fn ones(words: &mut [u32], n: usize) {
                words[..n].fill(0xffffffff);
                core::hint::black_box(&*words);
            }

            pub fn any(words: &mut [u32], byte: u8) {
                bytemuck::cast_slice_mut::<u32, u8>(words)[..8].fill(byte);
                core::hint::black_box(&*words);
            }
        "#]],
    );
}

#[test]
fn a_comparison_orders_the_bytes() {
    check(
        "
        #include <string.h>
        int order(const unsigned char *a, const unsigned char *b) { return memcmp(a, b + 1, 8); }
        ",
        expect![[r#"
            pub fn order(a: &[u8], b: &[u8]) -> i32 {
                Ord::cmp(&a[..8], &b[1..9]) as i32
            }
        "#]],
    );
}
