//! Public functions whose variant has another signature.

use expect_test::expect;

use crate::rust::testing::check;

#[test]
fn a_result_that_points_into_an_argument_borrows_from_it() {
    check(
        "
        const unsigned char *find(const unsigned char *text, unsigned char wanted) {
            for (; *text; text++)
                if (*text == wanted) return text;
            return 0;
        }
        ",
        expect![[r#"
            pub fn find<'a>(text: &'a [u8], wanted: u8) -> Option<&'a [u8]> {
                let result = find_2(text, wanted);
                if result == NULL {
                    return None;
                }
                Some(&text[result..])
            }

            fn find_2(text: &[u8], wanted: u8) -> usize {
                let mut text_at: usize = 0;
                while text[text_at] != 0 {
                    if text[text_at] == wanted {
                        return text_at;
                    }
                    text_at += 1;
                }
                NULL
            }
        "#]],
    );
}

#[test]
fn an_argument_that_has_to_be_counted_is_copied_in_and_back() {
    check(
        "
        void link(int *item) {
            struct node { struct node *next; int *item; } a, b = {&a, item};
            a.next = &b;
            for (struct node *it = &a; it != &b; it = it->next) it->item = item;
            *a.item = 1;
        }
        ",
        expect![[r#"
            pub fn link(item: &mut i32) {
                let item_copy: Scoped<i32> = counted::scoped_copy_of(Some(core::slice::from_ref(&*item)));
                link_on_counted(item_copy.clone());
                item_copy.copy_back(Some(core::slice::from_mut(&mut *item)));
            }

            fn link_on_counted(item: Ptr<i32>) {
                let a: Scoped<node> = counted::scoped::<node>();
                let b: Scoped<node> = counted::scoped::<node>();
                b.place().set(node {
                    next: a.place().address(),
                    item: item.clone(),
                });
                a.place().field(node::NEXT).set(b.place().address());
                let mut it: Ptr<node> = a.place().address();
                while it != b.place().address() {
                    it.place().field(node::ITEM).set(item.clone());
                    it = it.place().field(node::NEXT).get();
                }
                a.place().field(node::ITEM).get().place().set(1);
            }

            #[derive(Clone, Debug, Default, PartialEq)]
            pub struct node {
                pub(crate) next: Ptr<node>,
                pub(crate) item: Ptr<i32>,
            }

            impl counted::Layout for node {
                const SIZE: usize = 16;
            }

            impl node {
                pub(crate) const NEXT: counted::Field<node, Ptr<node>> = counted::field(0);
                pub(crate) const ITEM: counted::Field<node, Ptr<i32>> = counted::field(8);
            }

            impl counted::Stored for node {
                fn load(place: counted::Place<'_, node>) -> node {
                    node {
                        next: place.field(node::NEXT).get(),
                        item: place.field(node::ITEM).get(),
                    }
                }

                fn store(self, place: counted::Place<'_, node>) {
                    place.field(node::NEXT).set(self.next);
                    place.field(node::ITEM).set(self.item);
                }
            }
        "#]],
    );
}

#[test]
fn a_struct_that_borrows_is_converted_both_ways() {
    check(
        "
        struct reader { const unsigned char *next; };
        unsigned char take(struct reader *reader) { return *reader->next++; }
        ",
        expect![[r#"
            #[derive(Clone, Copy, Debug, PartialEq)]
            pub struct reader<'a> {
                pub next: &'a [u8],
            }

            impl Default for reader<'_> {
                fn default() -> Self {
                    reader {
                        next: Default::default(),
                    }
                }
            }

            #[derive(Clone, Copy, Debug, PartialEq)]
            pub struct reader_raw {
                pub(crate) next: usize,
            }

            impl Default for reader_raw {
                fn default() -> reader_raw {
                    reader_raw { next: NULL }
                }
            }

            pub fn take(reader: &mut reader<'_>) -> u8 {
                let value = *reader;
                let next: &[u8] = value.next;
                let mut c_reader = reader_raw { next: 0 };
                let result = take_2(&mut c_reader, next);
                *reader = reader {
                    next: &next[c_reader.next..],
                };
                result
            }

            fn take_2(reader: &mut reader_raw, next: &[u8]) -> u8 {
                let old = reader.next;
                reader.next = old + 1;
                next[old]
            }
        "#]],
    );
}

#[test]
fn a_callback_is_passed_as_a_tag() {
    check(
        "int apply(int (*f)(int), int x) { return f(x); }",
        expect![[r#"
            pub fn apply(f: Option<fn(i32) -> i32>, x: i32) -> i32 {
                apply_2(rust_callbacks::number(0x100000usize, f), x)
            }

            fn apply_2(f: usize, x: i32) -> i32 {
                call_function(f, x)
            }

            fn call_back(function: usize, argument0: i32) -> i32 {
                rust_callbacks::call::<fn(i32) -> i32>(0x100000, function, (argument0,))
            }

            /// The first number that stands for a Rust function of one type.
            const FN_FROM_RUST: usize = 0x100000;

            #[inline]
            fn call_function(function: usize, argument: i32) -> i32 {
                match function {
                    FN_FROM_RUST..=0x1fffff => call_back(function, argument),
                    _ => {
                        panic!("bad function pointer");
                    }
                }
            }
        "#]],
    );
}
