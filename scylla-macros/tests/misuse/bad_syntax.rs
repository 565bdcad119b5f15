use scylla_macros::include_scylla;

include_scylla!();
include_scylla!("numbers");
include_scylla!(numbers, letters);
include_scylla!(pub(crate));

fn main() {}
