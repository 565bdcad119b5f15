// A function that takes a base struct can reach the struct around it.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let (round, square) = (circle::default(), rect::default());
    circle_init(&round, 2);
    rect_init(&square, 3, 5);
    assert_eq!([area(&round.b()), area(&square.b())], [12, 15]);
}
