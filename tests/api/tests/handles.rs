//! Handles and closures in public signatures.
//! The `fn` types in these tests are released interface: a change to one breaks users.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use scylla_api_tests::callbacks;
use scylla_api_tests::handles::*;

fn number(key: Option<&Handle<u8>>) -> i32 {
    key.unwrap().cast::<Handle<i32>>().read(0)
}

fn key(number: i32) -> Handle<u8> {
    Handle::new(number).cast()
}

#[test]
fn a_tree_keeps_its_keys_and_lends_its_nodes() {
    let disposed = Arc::new(Mutex::new(Vec::new()));
    let record = disposed.clone();
    let insert: fn(&mut tree, Option<&Handle<u8>>) -> Option<node> = tree_insert;
    let mut numbers = tree_new(
        |left, right| number(left) - number(right),
        Some(Box::new(move |key| {
            record.lock().unwrap().push(number(key))
        })),
    );
    let keys = [5, 2, 3, 3].map(key);
    let [five, two, three, again] = keys
        .each_ref()
        .map(|key| insert(&mut numbers, Some(key)).unwrap());
    assert_eq!(
        (node_depth(&three), node_parent(&three)),
        (2, Some(two.clone()))
    );
    assert!(node_parent(&five).is_none() && again == three);
    assert_eq!((three.hits(), number(three.key().as_ref())), (1, 3));
    assert_eq!((five.child(0), five.child(1)), (Some(two), None));
    assert_eq!(numbers.root(), Some(five));
    assert_eq!([2, 3].map(|it| node_has(&three, Some(&keys[it]))), [1, 0]);

    std::thread::spawn(|| tree_free(numbers)).join().unwrap();
    assert_eq!(*disposed.lock().unwrap(), [2, 3, 5]);
    assert!(catch_unwind(AssertUnwindSafe(|| node_depth(&three))).is_err());
}

#[test]
fn keys_and_closures_outlive_the_callers_hold_on_them() {
    let mut numbers = tree_new(|left, right| number(left) - number(right), None);
    // Enough for the heap to be searched for garbage many times.
    for it in 0..3000 {
        tree_insert(&mut numbers, Some(&key(it * 7919 % 1000)));
    }
    let found = tree_insert(&mut numbers, Some(&key(617))).unwrap();
    assert_eq!((found.hits(), number(found.key().as_ref())), (3, 617));
    tree_free(numbers);
}

#[test]
fn a_handle_may_point_into_a_global_or_the_middle_of_memory() {
    shared_limit(1).unwrap().write(0, 9);
    assert_eq!(shared_limit(0).unwrap().to_vec(2), [3, 9]);
    let text = counted_new(b"four\0");
    assert_eq!(
        (counted_length(&text), text.string()),
        (4, b"four\0".into())
    );
    counted_free(&text);
}

#[test]
fn a_callback_may_provide_memory() {
    let provide = |size| Some(Handle::from_slice(&vec![b'-'; size + 1]));
    assert_eq!(twice(provide, b'a').unwrap().to_vec(3), b"aa-");
}

#[test]
fn callbacks_are_closures_and_may_call_the_library() {
    use callbacks::*;
    assert_eq!((apply(None, 4), apply(Some(&mut |it| it * 2), 4)), (-4, 8));
    assert_eq!(
        apply(Some(&mut |it| apply(Some(&mut |it| it + 1), it * 10)), 4),
        41
    );
    let (mut items, mut step) = ([1, 2, 3], 0);
    update_each(&mut items, 2, |it| {
        step += 10;
        *it += step;
    });
    assert_eq!(items, [11, 22, 3]);
    let digits = line {
        text: b"a1b22",
        length: 5,
    };
    assert_eq!(count_if(digits, |it| it[0].is_ascii_digit()), 3);
    assert_eq!(line_rest(b"abc", || 2), b"c");
}
