// A large context is made and used on a thread with a small stack.
scylla_macros::include_scylla!(l);
use l::*;
fn main() {
    std::thread::spawn(|| {
        let mut c = ctx_new();
        ctx_add(&mut c, 1);
        assert_eq!(c.n, 1);
        ctx_free(c);
    })
    .join()
    .unwrap();
}
