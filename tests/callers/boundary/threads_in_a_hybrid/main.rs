// C that races on a global pointer may panic, but stays in live memory.
scylla_macros::include_scylla!(l);
fn main() {
    std::panic::set_hook(Box::new(|_| {}));
    let t: Vec<_> = (0..2)
        .map(|_| {
            std::thread::spawn(|| {
                for i in 0..600 {
                    let _ = std::panic::catch_unwind(|| l::set(i));
                }
            })
        })
        .collect();
    for x in t {
        x.join().unwrap();
    }
    println!("done");
}
