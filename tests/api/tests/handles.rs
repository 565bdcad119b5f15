//! Counted pointers and callbacks in public signatures.
//! The `fn` types in these tests are released interface: a change to one breaks users.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use scylla_api_tests::callbacks;
use scylla_api_tests::handles::*;

fn number(key: &Ptr<u8>) -> i32 {
    key.cast::<i32>().read(0)
}

#[test]
fn a_tree_keeps_its_keys_and_lends_its_nodes() {
    thread_local!(static DISPOSED: RefCell<Vec<i32>> = const { RefCell::new(Vec::new()) });
    let insert: fn(&mut tree, &Ptr<u8>) -> Ptr<node> = tree_insert;
    let mut numbers = tree_new(
        Some(|left, right| number(&left) - number(&right)),
        Some(|key| DISPOSED.with_borrow_mut(|it| it.push(number(&key)))),
    );
    let keys = [5, 2, 3, 3].map(|key: i32| Ptr::new(key).cast());
    let [five, two, three, again] = keys.each_ref().map(|key| insert(&mut numbers, key));
    assert_eq!((node_depth(&three), node_parent(&three)), (2, two));
    assert!(node_parent(&five).is_null() && again == three);
    assert_eq!((three.read(0).hits, number(&three.read(0).key)), (1, 3));
    assert_eq!([2, 3].map(|it| node_has(&three, &keys[it])), [1, 0]);

    tree_free(numbers);
    assert_eq!(DISPOSED.take(), [2, 3, 5]);
    assert!(catch_unwind(AssertUnwindSafe(|| node_depth(&three))).is_err());
}

#[test]
fn a_handle_may_point_into_a_global_or_the_middle_of_memory() {
    shared_limit(1).write(0, 9);
    assert_eq!(shared_limit(0).to_vec(2), [3, 9]);
    let text = (counted_new as fn(&[u8]) -> Ptr<u8>)(b"four\0");
    assert_eq!(
        (counted_length(&text), text.string()),
        (4, b"four\0".into())
    );
    counted_free(&text);
}

#[test]
fn a_callback_may_provide_memory() {
    let memory = twice(Some(|size| Ptr::from_slice(&vec![b'-'; size + 1])), b'a');
    assert_eq!(memory.to_vec(3), b"aa-");
}

#[test]
fn callbacks_are_functions_and_may_call_the_library() {
    use callbacks::*;
    assert_eq!((apply(None, 4), apply(Some(|it| it * 2), 4)), (-4, 8));
    assert_eq!(apply(Some(|it| apply(Some(|it| it + 1), it * 10)), 4), 41);
    let mut items = [1, 2, 3];
    update_each(&mut items, 2, Some(|it| it.write(0, it.read(0) + 10)));
    assert_eq!(items, [11, 12, 3]);
    let digits = line {
        text: b"a1b22",
        length: 5,
    };
    assert_eq!(count_if(digits, Some(|it| it.read(0).is_ascii_digit())), 3);
    assert_eq!(line_rest(b"abc", Some(|| 2)), b"c");
    assert!(catch_unwind(|| update_each(&mut [1], 1, None)).is_err());
}
