//! Each form of pointer that has a root.

use expect_test::expect;

use crate::rust::testing::check;

#[test]
fn a_pointer_to_one_object_is_a_reference() {
    check(
        "void add(unsigned *sum, const unsigned *term) { *sum += *term; }",
        expect![[r#"
            pub fn add(sum: &mut u32, term: &u32) {
                *sum = (*sum).wrapping_add(*term);
            }
        "#]],
    );
}

#[test]
fn an_indexed_pointer_is_a_slice() {
    check(
        "
        void swap_ends(char *text, unsigned char last) {
            char first = text[0];
            text[0] = text[last];
            text[last] = first;
        }
        ",
        expect![[r#"
            pub fn swap_ends(text: &mut [u8], last: u8) {
                text.swap(0, last as usize);
            }
        "#]],
    );
}

#[test]
fn a_pointer_that_moves_is_an_offset() {
    check(
        "
        void flip(unsigned char *text) {
            for (unsigned char *p = text; *p; p++) *p ^= 0x20;
        }
        ",
        expect![[r#"
            pub fn flip(text: &mut [u8]) {
                let mut p: usize = 0;
                while text[p] != 0 {
                    text[p] ^= 0x20;
                    p += 1;
                }
            }
        "#]],
    );
}

#[test]
fn an_offset_that_may_be_null_has_a_marker() {
    check(
        "
        void cut(unsigned char *text) {
            unsigned char *dot = 0;
            for (unsigned char *p = text; *p; p++)
                if (*p == '.') dot = p;
            if (dot) *dot = 0;
        }
        ",
        expect![[r#"
            pub fn cut(text: Option<&mut [u8]>) {
                let mut dot: usize = NULL;
                let mut p: usize = 0;
                let text: &mut [u8] = text.unwrap();
                while text[p] != 0 {
                    if text[p] == b'.' {
                        dot = p;
                    }
                    p += 1;
                }
                if dot != NULL {
                    text[dot] = 0;
                }
            }
        "#]],
    );
}

#[test]
fn an_offset_is_a_slice_while_nothing_else_touches_its_root() {
    check(
        "
        void set_row(int *matrix, unsigned char start) {
            int *row = matrix + start;
            row[0] = 1;
            row[1] = 2;
        }
        ",
        expect![[r#"
            pub fn set_row(matrix: &mut [i32], start: u8) {
                let row = &mut matrix[start as usize..];
                row[0] = 1;
                row[1] = 2;
            }
        "#]],
    );
}

#[test]
fn new_memory_is_a_box() {
    check(
        "
        #include <stdlib.h>
        int scratch(size_t n) {
            int *items = malloc(n * sizeof(int));
            items[1] = 7;
            int result = items[1];
            free(items);
            return result;
        }
        ",
        expect![[r#"
            pub fn scratch(n: usize) -> i32 {
                let mut items = vec![0i32; n].into_boxed_slice();
                items[1] = 7;
                let result = items[1];
                drop(items);
                result
            }
        "#]],
    );
}

#[test]
fn a_field_that_is_freed_and_tested_is_an_optional_box() {
    check(
        "
        #include <stdlib.h>
        struct cache { int *value; };
        void put(struct cache *cache, int value) {
            if (!cache->value) cache->value = malloc(sizeof(int));
            *cache->value = value;
        }
        void forget(struct cache *cache) { free(cache->value); cache->value = 0; }
        ",
        expect![[r#"
            #[derive(Clone, Debug, Default, PartialEq)]
            pub struct cache {
                pub value: Option<Box<i32>>,
            }

            pub fn put(cache: &mut cache, value: i32) {
                if cache.value.is_none() {
                    let memory: Option<Box<i32>> = boxes::try_new(0i32);
                    cache.value = memory;
                }
                *cache.value.as_deref_mut().unwrap() = value;
            }

            pub fn forget(cache: &mut cache) {
                cache.value = None;
                cache.value = None;
            }
        "#]],
    );
}

#[test]
fn a_field_that_owns_one_of_two_types_is_a_tuple_of_boxes() {
    check(
        "
        #include <stdlib.h>
        struct any { void *state; };
        struct whole { int value; };
        struct real { double value; };
        static void forget(struct any *any) { free(any->state); }
        void both(void) {
            struct any any;
            struct whole *whole = malloc(sizeof *whole);
            any.state = whole;
            ((struct whole *)any.state)->value = 1;
            forget(&any);
            struct real *real = malloc(sizeof *real);
            any.state = real;
            ((struct real *)any.state)->value = 2;
            forget(&any);
        }
        ",
        expect![[r#"
            #[derive(Clone, Debug, Default, PartialEq)]
            pub struct any {
                pub(crate) state: (Option<Box<whole>>, Option<Box<real>>),
            }

            #[derive(Clone, Copy, Debug, Default, PartialEq)]
            pub struct whole {
                pub value: i32,
            }

            #[derive(Clone, Copy, Debug, Default, PartialEq)]
            pub struct real {
                pub value: f64,
            }

            fn forget(any: &mut any) {
                any.state.0 = None;
            }

            fn forget_2(any: &mut any) {
                any.state.1 = None;
            }

            pub fn both() {
                let whole = Box::<whole>::default();
                let mut any = any {
                    state: (Some(whole), None),
                };
                any.state.0.as_deref_mut().unwrap().value = 1;
                forget(&mut any);
                let real = Box::<real>::default();
                any.state = (None, Some(real));
                any.state.1.as_deref_mut().unwrap().value = 2.0;
                forget_2(&mut any);
            }
        "#]],
    );
}

#[test]
fn a_pointer_with_two_roots_is_a_choice() {
    check(
        "
        void mark(int *left, int *right, _Bool go_left) {
            int *side = go_left ? left : right;
            side[1] = 1;
        }
        ",
        expect![[r#"
            pub fn mark(left: &mut [i32], right: &mut [i32], go_left: bool) {
                let chosen: (u32, usize) = if go_left { (1, 0) } else { (2, 0) };
                let side = chosen;
                let value: i32 = 1;
                if side.0 == 1 {
                    left[side.1 + 1] = value;
                } else {
                    right[side.1 + 1] = value;
                }
            }
        "#]],
    );
}

#[test]
fn a_box_is_resized_in_place() {
    check(
        "
        #include <stdlib.h>
        int grow(size_t n) {
            int *items = calloc(1, sizeof(int));
            items = realloc(items, n * sizeof(int));
            int first = items[0];
            free(items);
            return first;
        }
        ",
        expect![[r#"
            pub fn grow(n: usize) -> i32 {
                let mut items = vec![0i32; 1].into_boxed_slice();
                boxes::resize(&mut items, n, 0i32);
                let first = items[0];
                drop(items);
                first
            }
        "#]],
    );
}
