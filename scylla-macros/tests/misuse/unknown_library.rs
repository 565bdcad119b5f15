scylla_macros::include_scylla!(number);

fn main() {}
