// Threads may read one string at once, through a library that has no global.
scylla_macros::include_scylla!(l);
use l::*;
fn main() {
    static T: &[u8] = b"abc d\0";
    std::panic::set_hook(Box::new(|_| {}));
    let go = || {
        (0..200000).fold((0, 0), |(p, w), _| match std::panic::catch_unwind(|| shortest(T)) {
            Ok(100) => (p, w),
            Ok(_) => (p, w + 1),
            Err(_) => (p + 1, w),
        })
    };
    let alone = go();
    let (a, b) = (std::thread::spawn(go), std::thread::spawn(go));
    let got = [alone, a.join().unwrap(), b.join().unwrap()];
    drop(std::panic::take_hook());
    assert_eq!(got, [(0, 0); 3], "(panics, wrong) alone and on two threads");
}
