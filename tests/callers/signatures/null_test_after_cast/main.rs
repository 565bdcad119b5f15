// A pointer that is tested for null only after a cast is still an `Option`.
scylla_macros::include_scylla!(l);

fn main() {
    let mut options = l::options::default();
    options.b.scale = 3;
    assert_eq!(l::scaled(2, None), 20);
    assert_eq!(l::scaled(2, Some(&options)), 6);
}
