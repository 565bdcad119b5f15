// Pointers that are swapped a byte at a time still work, and nothing of them is left behind.
scylla_macros::include_scylla!(l);
fn peak_kb() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap().parse().unwrap()
}
fn main() {
    let before = peak_kb();
    for _ in 0..100_000 { l::release(l::make()); }
    assert!(peak_kb() - before < 5_000, "grew by {} KB", peak_kb() - before);
}
