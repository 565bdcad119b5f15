//! Each way in which a caller provides a root.

use expect_test::expect;

use crate::rust::testing::check;

#[test]
fn an_array_is_lent_whole_to_a_callee_that_looks_back() {
    check(
        "
        static void set(int *item) { item[-1] = 1; }
        int whole(void) {
            int items[4] = {0};
            set(items + 2);
            return items[1];
        }
        ",
        expect![[r#"
            fn set(item: &mut [i32], item_at: usize) {
                item[item_at - 1] = 1;
            }

            pub fn whole() -> i32 {
                let mut items = [0i32; 4];
                set(&mut items, 2);
                items[1]
            }
        "#]],
    );
}

#[test]
fn an_element_is_lent_as_a_reference() {
    check(
        "
        static void set(int *item) { *item = 1; }
        void one(int *items) { set(&items[3]); }
        ",
        expect![[r#"
            fn set(item: &mut i32) {
                *item = 1;
            }

            pub fn one(items: &mut [i32]) {
                set(&mut items[3]);
            }
        "#]],
    );
}

#[test]
fn one_object_is_lent_as_a_slice() {
    check(
        "
        static void set(int *items, unsigned char at) { items[at] = 1; }
        struct pair { int first, second; };
        void alone(struct pair *pair) { set(&pair->second, 0); }
        ",
        expect![[r#"
            fn set(items: &mut [i32], at: u8) {
                items[at as usize] = 1;
            }

            #[derive(Clone, Copy, Debug, Default, PartialEq)]
            pub struct pair {
                pub first: i32,
                pub second: i32,
            }

            pub fn alone(pair: &mut pair) {
                set(core::slice::from_mut(&mut pair.second), 0);
            }
        "#]],
    );
}

#[test]
fn the_rest_of_an_array_is_lent_from_the_pointer_on() {
    check(
        "
        static void set(int *items) { items[1] = 1; }
        void rest(int *items) { set(items + 4); }
        ",
        expect![[r#"
            fn set(items: &mut [i32]) {
                items[1] = 1;
            }

            pub fn rest(items: &mut [i32]) {
                set(&mut items[4..]);
            }
        "#]],
    );
}

#[test]
fn a_box_is_given_to_a_callee_that_frees_it() {
    check(
        "
        #include <stdlib.h>
        static int consume(int *item) { int value = *item; free(item); return value; }
        int given(void) {
            int *item = malloc(sizeof(int));
            *item = 1;
            return consume(item);
        }
        ",
        expect![[r#"
            fn consume(item: Box<i32>) -> i32 {
                let value = *item;
                drop(item);
                value
            }

            pub fn given() -> i32 {
                let mut item: Box<i32> = Box::new(0i32);
                *item = 1;
                consume(item)
            }
        "#]],
    );
}

#[test]
fn arguments_that_may_overlap_share_their_root() {
    check(
        "
        static void copy(int *to, const int *from) { to[0] = from[0]; to[1] = from[1]; }
        void shift(int *items, unsigned char by) { copy(items, items + by); }
        ",
        expect![[r#"
            fn copy(to: &mut [i32], from_at: usize) {
                to[0] = to[from_at];
                to[1] = to[from_at + 1];
            }

            pub fn shift(items: &mut [i32], by: u8) {
                copy(items, by as usize);
            }
        "#]],
    );
}

#[test]
fn disjoint_arguments_split_their_array() {
    check(
        "
        static void copy(int *to, const int *from) { to[0] = from[0]; to[1] = from[1]; }
        void halves(int *items) { copy(items, items + 2); }
        ",
        expect![[r#"
            fn copy(to: &mut [i32], from: &[i32]) {
                to[0] = from[0];
                to[1] = from[1];
            }

            pub fn halves(items: &mut [i32]) {
                let (left, right) = items.split_at_mut(2);
                copy(left, right);
            }
        "#]],
    );
}

#[test]
fn an_argument_is_evaluated_before_the_borrow_that_it_reads() {
    check(
        "
        static void set(int *items, int value) { items[1] = value; }
        void again(int *items) { set(items + 2, items[0]); }
        ",
        expect![[r#"
            fn set(items: &mut [i32], value: i32) {
                items[1] = value;
            }

            pub fn again(items: &mut [i32]) {
                assert!(items.len() >= 4);
                let argument = items[0];
                set(&mut items[2..], argument);
            }
        "#]],
    );
}

#[test]
fn two_parts_of_an_option_are_borrowed_through_one_reference() {
    check(
        "
        struct pair { int first, second; };
        static void copy(int *to, const int *from) { *to = *from; }
        void level(struct pair *pair) {
            if (pair) copy(&pair->first, &pair->second);
        }
        ",
        expect![[r#"
            #[derive(Clone, Copy, Debug, Default, PartialEq)]
            pub struct pair {
                pub first: i32,
                pub second: i32,
            }

            fn copy(to: &mut i32, from: &i32) {
                *to = *from;
            }

            pub fn level(pair: Option<&mut pair>) {
                if let Some(contents) = pair {
                    copy(&mut contents.first, &contents.second);
                }
            }
        "#]],
    );
}
