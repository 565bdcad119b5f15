// A copyright notice stays in the Rust, even below a banner.
scylla_macros::include_scylla!(l);
fn main() {
    let files = std::fs::read_dir(concat!(env!("OUT_DIR"), "/scylla/l")).unwrap();
    assert!(files.filter_map(|f| std::fs::read_to_string(f.unwrap().path()).ok()).any(|t| t.contains("Copyright (C) 2026")));
}
