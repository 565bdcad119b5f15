scylla_macros::include_scylla!(numbers);

fn main() {}
