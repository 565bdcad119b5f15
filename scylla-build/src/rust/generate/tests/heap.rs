//! The operations of heap memory.

use expect_test::expect;

use crate::rust::testing::check;

#[test]
fn a_list_is_allocated_followed_and_freed() {
    check(
        "
        #include <stdlib.h>
        struct node { struct node *next; int value; };
        int drain(int count) {
            struct node *head = 0;
            for (int i = 0; i < count; i++) {
                struct node *node = malloc(sizeof *node);
                node->next = head;
                head = node;
            }
            while (head) {
                struct node *next = head->next;
                free(head);
                head = next;
            }
            return count;
        }
        ",
        expect![[r#"
            #[derive(Clone, Copy, Debug, Default, PartialEq)]
            pub struct node {
                pub(crate) next: Pointer<node>,
                pub value: i32,
            }

            impl memory::Layout for node {
                const SIZE: usize = 16;
            }

            impl node {
                pub(crate) const NEXT: memory::Field<node, Pointer<node>> = memory::field(0);
                pub(crate) const VALUE: memory::Field<node, i32> = memory::field(8);
            }

            impl memory::Stored for node {
                fn load(place: Pointer<node>, bytes: &impl memory::Readable) -> node {
                    node {
                        next: place.field(node::NEXT).get(bytes),
                        value: place.field(node::VALUE).get(bytes),
                    }
                }

                fn store(self, place: Pointer<node>, bytes: &mut impl memory::Memory) {
                    place.field(node::NEXT).set(self.next, bytes);
                    place.field(node::VALUE).set(self.value, bytes);
                }
            }

            pub fn drain(count: i32) -> i32 {
                let heap = &mut Heap::for_call();
                let mut head: Pointer<node> = memory::null::<node>();
                for _i in 0..count {
                    let node: Pointer<node> = memory::new::<node>(heap);
                    heap[node].next = head;
                    head = node;
                }
                while !head.is_null() {
                    let next: Pointer<node> = heap[head].next;
                    memory::delete(head, heap);
                    head = next;
                }
                count
            }
        "#]],
    );
}

#[test]
fn a_global_that_changes_has_a_typed_name() {
    check(
        "
        static unsigned count;
        unsigned next(void) { return ++count; }
        ",
        expect![[r#"
            static count_bytes: [AtomicU32; 1] = memory::zeros();

            static count_cells: memory::Cells = memory::Cells {
                size: 4,
                initial: b"",
                runs: &[(0, memory::Run::U32(&count_bytes))],
            };

            pub(crate) static count: Global<u32> =
                Global::new(memory::Static::mutable(0x100000000000, &count_cells));

            pub fn next() -> u32 {
                let value: u32 = count.get().wrapping_add(1);
                count.set(value);
                value
            }
        "#]],
    );
}

#[test]
fn a_local_whose_address_is_kept_is_moved_compared_and_filled() {
    check(
        "
        #include <string.h>
        static int *kept;
        int probe(void) {
            int items[4];
            kept = items + 3;
            memset(items, 1, sizeof items);
            kept--;
            return kept > items ? kept - items : kept[1];
        }
        ",
        expect![[r#"
            static kept_bytes: [AtomicUsize; 1] = memory::zeros();

            static kept_cells: memory::Cells = memory::Cells {
                size: 8,
                initial: b"",
                runs: &[(0, memory::Run::Usize(&kept_bytes))],
            };

            pub(crate) static kept: Global<Pointer<i32>> =
                Global::new(memory::Static::mutable(0x100000000000, &kept_cells));

            pub fn probe() -> i32 {
                let heap = &mut Heap::of_library();
                let items: Pointer<[i32; 4]> = heap.local::<[i32; 4]>();
                kept.set(items.element(0).plus(3));
                items.element(0).fill(1, 16, heap);
                kept.set(kept.get().minus(1));
                if kept.get() > items.element(0) {
                    kept.get().distance_from(items.element(0)) as i32
                } else {
                    kept.get().plus(1).get(heap)
                }
            }
        "#]],
    );
}

#[test]
fn a_string_that_a_global_points_at_is_laid_out() {
    check(
        r#"
        static const char *const NAMES[] = {"no", "yes"};
        char initial(_Bool answer) { return NAMES[answer][0]; }
        "#,
        expect![[r#"
            pub(crate) static STRING_1: Global<[u8; 3]> =
                Global::new(memory::Static::constant(0x100000000000, b"no\0"));

            pub(crate) static STRING_2: Global<[u8; 4]> =
                Global::new(memory::Static::constant(0x100000400000, b"yes\0"));

            pub(crate) static NAMES: Global<[Pointer<u8>; 2]> = Global::new(memory::Static::constant(
                0x100000800000,
                b"\0\0\0\0\0\x10\0\0\0\0@\0\0\x10\0\0",
            ));

            pub fn initial(answer: bool) -> u8 {
                let heap = &mut Heap::for_call();
                NAMES.element(answer as usize).get().get(heap)
            }
        "#]],
    );
}

#[test]
fn a_block_is_looked_up_once_until_the_heap_or_the_pointer_changes() {
    check(
        "
        #include <stdlib.h>
        struct node { struct node *next; char *key; int low, high; };
        static int weigh(struct node *node) {
            int sum = node->low + node->high;
            const char *key = node->key;
            node->low = 0;
            while (*key) key++;
            sum += key[-1] + node->high;
            for (; node->next; node = node->next) sum++;
            return sum;
        }
        int ring(unsigned long size) {
            struct node *first = calloc(1, sizeof *first), *second = calloc(2, sizeof *second);
            first->next = second, second->next = first;
            first->key = second->key = calloc(size, 1);
            return weigh(first->next->next);
        }
        ",
        expect![[r#"
            #[derive(Clone, Copy, Debug, PartialEq)]
            pub struct node {
                pub(crate) next: Pointer<node>,
                pub(crate) key: usize,
                pub low: i32,
                pub high: i32,
            }

            impl Default for node {
                fn default() -> node {
                    node {
                        next: memory::null::<node>(),
                        key: NULL,
                        low: 0,
                        high: 0,
                    }
                }
            }

            impl memory::Layout for node {
                const SIZE: usize = 24;
            }

            impl node {
                pub(crate) const NEXT: memory::Field<node, Pointer<node>> = memory::field(0);
                pub(crate) const KEY: memory::Field<node, Pointer<u8>> = memory::field(8);
                pub(crate) const LOW: memory::Field<node, i32> = memory::field(16);
                pub(crate) const HIGH: memory::Field<node, i32> = memory::field(20);
            }

            fn weigh(mut node: Pointer<node>, heap: &mut Heap) -> i32 {
                let at_node = &heap.at(node);
                let mut sum: i32 = node
                    .field(node::LOW)
                    .get(at_node)
                    .wrapping_add(node.field(node::HIGH).get(at_node));
                let mut key: Pointer<u8> = node.field(node::KEY).get(at_node);
                node.field(node::LOW).set(0, heap);
                let near_key = &heap.near(key);
                while key.get(near_key) != 0 {
                    key = key.plus(1);
                }
                sum = sum.wrapping_add(
                    (key.minus(1).get(near_key) as i8 as i32).wrapping_add(node.field(node::HIGH).get(heap)),
                );
                while !node.field(node::NEXT).get(heap).is_null() {
                    sum = sum.wrapping_add(1);
                    node = node.field(node::NEXT).get(heap);
                }
                sum
            }

            pub fn ring(size: u64) -> i32 {
                let heap = &mut Heap::for_call();
                let first: Pointer<node> = memory::allocate::<node>(24, heap);
                let second: Pointer<node> = memory::allocate::<node>(48, heap);
                first.field(node::NEXT).set(second, heap);
                second.field(node::NEXT).set(first, heap);
                let value: Pointer<u8> = memory::allocate::<u8>(size as usize, heap);
                second.field(node::KEY).set(value, heap);
                first.field(node::KEY).set(value, heap);
                weigh(
                    first
                        .field(node::NEXT)
                        .get(heap)
                        .field(node::NEXT)
                        .get(heap),
                    heap,
                )
            }
        "#]],
    );
}

#[test]
fn a_loop_may_write_on_its_way_out_and_one_that_writes_holds_its_objects() {
    check(
        "
        static const char *const WORDS[] = {\"no\", \"yes\"};
        static char *last;
        static int is_stop(const char *at) { return at[0] == 'e'; }
        int scan(int which) {
            const char *from = WORDS[which];
            for (char *to = last; *from; from++) {
                if (is_stop(from)) { *to = 0; return 1; }
            }
            for (char *to = last; *from;) *to++ = *from++;
            return 0;
        }
        ",
        expect![[r#"
            pub(crate) static STRING_1: Global<[u8; 3]> =
                Global::new(memory::Static::constant(0x100000000000, b"no\0"));

            pub(crate) static STRING_2: Global<[u8; 4]> =
                Global::new(memory::Static::constant(0x100000400000, b"yes\0"));

            pub(crate) static WORDS: Global<[Pointer<u8>; 2]> = Global::new(memory::Static::constant(
                0x100000800000,
                b"\0\0\0\0\0\x10\0\0\0\0@\0\0\x10\0\0",
            ));

            pub(crate) static last: Global<Pointer<u8>> = Global::new(memory::Static::constant(
                0x100000c00000,
                b"\0\0\0\0\0\0\0\0",
            ));

            fn is_stop(at: Pointer<u8>, heap: &Heap) -> bool {
                at.get(heap) as i8 == b'e' as i8
            }

            pub fn scan(which: i32) -> i32 {
                let heap = &mut Heap::for_call();
                let mut from: Pointer<u8> = WORDS.element(which as usize).get();
                let to: Pointer<u8> = last.get();
                let near_from = &heap.near(from);
                while from.get(near_from) != 0 {
                    if is_stop(from, heap) {
                        to.set(0, heap);
                        return 1;
                    }
                    from = from.plus(1);
                }
                let mut to: Pointer<u8> = last.get();
                {
                    let held = &mut heap.holding([from.address(), to.address()]);
                    while from.get(&held.nth(0)) != 0 {
                        to.set(from.get(&held.nth(0)), &mut held.nth_mut(1));
                        from = from.plus(1);
                        to = to.plus(1);
                    }
                }
                0
            }
        "#]],
    );
}
