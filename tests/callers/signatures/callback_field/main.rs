// A function pointer in a field can be set to a closure, and the struct is still `Clone`, `Send` and `Sync`.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let (sender, items) = std::sync::mpsc::channel();
    let mut original = sink::default();
    original.set_on_item(move |item| sender.send(item).unwrap());
    let copy = original.clone();
    drop(original);
    std::thread::scope(|scope| scope.spawn(|| walk(&copy, 3)).join().unwrap());
    drop(copy);
    assert_eq!(items.iter().collect::<Vec<_>>(), [0, 1, 2]);
}
