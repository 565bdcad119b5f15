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
fn an_argument_that_has_to_be_in_the_heap_is_copied_in_and_back() {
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
                let heap = &mut Heap::for_call();
                link_on_heap(
                    heap.lend_numbers_mut(Some(core::slice::from_mut(&mut *item))),
                    heap,
                );
            }

            fn link_on_heap(item: Pointer<i32>, heap: &mut Heap) {
                let heap = &mut *heap.frame();
                let a: Pointer<node> = heap.local::<node>();
                let b: Pointer<node> = heap.local::<node>();
                b.set(node { next: a, item }, heap);
                a.field(node::NEXT).set(b, heap);
                let mut it = a;
                while it != b {
                    it.field(node::ITEM).set(item, heap);
                    it = it.field(node::NEXT).get(heap);
                }
                a.field(node::ITEM).get(heap).set(1, heap);
            }

            #[derive(Clone, Copy, Debug, Default, PartialEq)]
            pub struct node {
                pub(crate) next: Pointer<node>,
                pub(crate) item: Pointer<i32>,
            }

            impl memory::Layout for node {
                const SIZE: usize = 16;
            }

            impl node {
                pub(crate) const NEXT: memory::Field<node, Pointer<node>> = memory::field(0);
                pub(crate) const ITEM: memory::Field<node, Pointer<i32>> = memory::field(8);
            }

            impl memory::Stored for node {
                fn load(place: Pointer<node>, bytes: &impl memory::Readable) -> node {
                    node {
                        next: place.field(node::NEXT).get(bytes),
                        item: place.field(node::ITEM).get(bytes),
                    }
                }

                fn store(self, place: Pointer<node>, bytes: &mut impl memory::Memory) {
                    place.field(node::NEXT).set(self.next, bytes);
                    place.field(node::ITEM).set(self.item, bytes);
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
            pub fn apply(f: impl FnMut(i32) -> i32, x: i32) -> i32 {
                let heap = &mut Heap::for_call();
                apply_2(
                    memory::lend_closure(0x100000usize, Some(f), adapt_f, heap),
                    x,
                    heap,
                )
            }

            fn adapt_f(
                closure: &mut impl FnMut(i32) -> i32,
                words: &[u128],
                _owner: usize,
                heap: &mut Heap,
            ) -> u128 {
                heap.suspend();
                let result: i32 = memory::apply(closure, (memory::from_word::<i32>(words[0]),));
                heap.resume();
                memory::to_word(result)
            }

            fn apply_2(f: usize, x: i32, heap: &mut Heap) -> i32 {
                call_function(f, x, heap)
            }

            fn call_back(function: usize, argument0: i32, heap: &mut Heap) -> i32 {
                memory::from_word::<i32>(memory::call_back(
                    function,
                    &[memory::to_word(argument0)],
                    heap,
                ))
            }

            /// The first number that stands for the closures of one callback.
            const FN_FROM_RUST: usize = 0x100000;

            #[inline]
            fn call_function(function: usize, argument: i32, heap: &mut Heap) -> i32 {
                match function {
                    FN_FROM_RUST..=0x1fffff => call_back(function, argument, heap),
                    _ => {
                        panic!("bad function pointer");
                    }
                }
            }
        "#]],
    );
}
