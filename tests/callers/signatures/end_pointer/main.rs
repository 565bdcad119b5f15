// A pointer that only marks the end of an array is a slice, so that it can be past the last item.
scylla_macros::include_scylla!(l);

fn main() {
    let items = [1, 2, 4];
    assert_eq!(l::sum(&items, &items[3..]), 7);
    assert_eq!(l::sum(&items[1..], &items[2..]), 2);
    assert_eq!(l::sum(&items, &items), 0);
}
