// An argument that is the address of a variable in one call and null in another is an `Option`.
scylla_macros::include_scylla!(l);

fn main() {
    assert_eq!(l::walk(|_, detail| detail.map_or(40, |it| it.level)), 42);
    assert_eq!([0, 1].map(|which| l::either(|it| it, |it| -it, which)), [10, -11]);
}
