// A closure stands for a function pointer and its `void *`, and an object that counts its owners is a handle.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let (mut input, mut left) = (io::default(), 2);
    input.set_rd(move || {
        left -= 1;
        left
    });
    assert_eq!([io_next(&input), io_next(&input), io_next(&input)], [1, 0, -1]);

    let o = obj_new();
    obj_retain(&o);
    obj_release(&o);
    assert_eq!(o.refs(), 1);
    obj_release(&o);
    assert!(std::panic::catch_unwind(|| o.refs()).is_err());
}
