//! The operations of counted memory.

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
            #[derive(Clone, Debug, Default, PartialEq)]
            pub struct node {
                pub(crate) next: Ptr<node>,
                pub value: i32,
            }

            impl counted::Layout for node {
                const SIZE: usize = 16;
            }

            impl node {
                pub(crate) const NEXT: counted::Field<node, Ptr<node>> = counted::field(0);
                pub(crate) const VALUE: counted::Field<node, i32> = counted::field(8);
            }

            pub fn drain(count: i32) -> i32 {
                let mut head: Ptr<node> = counted::null::<node>();
                for _i in 0..count {
                    let node: Ptr<node> = counted::allocate::<node>(16);
                    node.place().field(node::NEXT).set(head.clone());
                    head = node.clone();
                }
                while !head.is_null() {
                    let next: Ptr<node> = head.place().field(node::NEXT).get();
                    head.free();
                    head = next.clone();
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
            static count_bytes: [AtomicU32; 1] = cells::zeros();

            static count_cells: cells::Cells = cells::Cells {
                size: 4,
                initial: b"",
                runs: &[(0, cells::Run::U32(&count_bytes))],
            };

            static count: memory::Static = memory::Static::mutable(&count_cells, &[], &[]);
            static COUNT: counted::Global<u32> = counted::Global::new(&count);

            pub fn next() -> u32 {
                let value: u32 = COUNT.get().wrapping_add(1);
                COUNT.set(value);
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
            static kept_bytes: [AtomicUsize; 1] = cells::zeros();

            static kept_cells: cells::Cells = cells::Cells {
                size: 8,
                initial: b"",
                runs: &[(0, cells::Run::Usize(&kept_bytes))],
            };

            static kept_pointers: [memory::Slot; 1] = memory::slots();
            static kept: memory::Static = memory::Static::mutable(&kept_cells, &[], &kept_pointers);
            static KEPT: counted::Global<Ptr<i32>> = counted::Global::new(&kept);

            pub fn probe() -> i32 {
                let items: Scoped<[i32; 4]> = counted::scoped::<[i32; 4]>();
                KEPT.set(items.place().element(0).address().plus(3));
                items.place().element(0).address().fill(1, 16);
                KEPT.set(KEPT.get().minus(1));
                if KEPT.get() > items.place().element(0).address() {
                    KEPT.get()
                        .distance_from(&items.place().element(0).address()) as i32
                } else {
                    KEPT.get().at(1).get()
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
            static STRING_1: memory::Static = memory::Static::constant(b"no\0", &[]);
            static STRING_2: memory::Static = memory::Static::constant(b"yes\0", &[]);
            static NAMES_bytes: [u8; 16] = *b"\x01\0\0\0\0\0\0\0\x02\0\0\0\0\0\0\0";

            static NAMES: memory::Static =
                memory::Static::constant(&NAMES_bytes, &[(0, &STRING_1, 0), (8, &STRING_2, 0)]);

            pub fn initial(answer: bool) -> u8 {
                counted::global::<[Ptr<u8>; 2]>(&NAMES)
                    .place()
                    .element(answer as usize)
                    .get()
                    .at(0)
                    .get()
            }
        "#]],
    );
}
