// Recursion that the C limits to 1,000 levels fits Rust's default thread of 2 MiB, in a debug build too.
scylla_macros::include_scylla!(l);
fn main() {
    let text = "[".repeat(999) + &"]".repeat(999);
    assert_eq!(std::thread::spawn(move || l::parse(text.as_bytes(), text.len())).join().unwrap(), 1);
}
