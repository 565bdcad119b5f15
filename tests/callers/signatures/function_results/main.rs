// Rust can call each function pointer that the library gives it.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let product: operation = find(b'*').unwrap();
    assert_eq!((product.call(6, 7), square(5)), (42, 25));
    assert_eq!((find(b'?'), find_sum()), (None, usual()));
    assert_eq!(fold(|a, b| product.call(a, b), &[2, 3, 4], 3), 24);

    let results = [0, 1, 2].map(|index| operations(index).map(|it| it.call(3, 4)));
    assert_eq!(results, [Some(7), None, Some(12)]);
    assert_eq!(usual(), operations(0));
    assert!(std::panic::catch_unwind(|| operations(3)).is_err());

    let mut text = [0; 3];
    assert_eq!(filler().unwrap().call(&mut text, 2), 2);
    assert_eq!(&text, b"xx\0");

    let command = commands(1).unwrap();
    assert_eq!(command.name().unwrap().string(), b"multiply\0");
    assert_eq!((command.run(2, 5), run_twice(&command, 2)), (10, 8));

    let mut machine = machine::default();
    machine_init(&mut machine);
    machine.step(4);
    assert_eq!(machine.total, 5);

    let square = shape_new(3);
    assert_eq!(square.area(), 9);
    shape::destroy(square);

    let mut counter = counter_new();
    assert_eq!([counter.bump(), counter.bump()], [1, 2]);
}
