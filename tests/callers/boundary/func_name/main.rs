// C that stays C has its own names and places, as the translation does.
scylla_macros::include_scylla!(l);

fn main() {
    assert_eq!(l::run(), 3);
    assert_eq!(l::name_as_text(), 4);
    assert_eq!((l::line_in_c(), l::line_in_rust()), (17, 18));
    assert_eq!((l::renumbered_in_c(), l::renumbered_in_rust()), (501, 502));
    assert_eq!((l::count_in_rust(), l::count_in_c()), (1, 2));
    assert_eq!(l::file_in_c(), l::file_in_rust());
    assert_eq!(l::header_in_c(), l::header_in_rust());
    assert_eq!(l::date_in_c(), l::date_in_rust());
}
