// `pub mod numbers`, for [library.numbers] in Scylla.toml.
scylla_macros::include_scylla!(numbers);

mod private {
    // `mod numbers`; `pub(crate)` and `pub(super)` work too.
    scylla_macros::include_scylla!(pub(self) numbers);

    pub fn twice() -> u32 {
        2 * numbers::answer()
    }
}

fn main() {
    assert_eq!(numbers::answer(), 42);
    assert_eq!(private::twice(), 84);
}
