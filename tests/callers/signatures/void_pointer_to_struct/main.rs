// A struct of numbers gives its bytes, in C's layout, to a function that takes `void *` and a size.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let mut c = ctx::default();
    ctx_init(&mut c, 7);
    c.with_bytes_mut(|bytes| wipe(bytes, 4));
    assert_eq!(c.key, [0, 7, 7, 7]);
    c.with_bytes_mut(|bytes| wipe(bytes, bytes.len()));
    assert_eq!(c.key, [0; 4]);

    let mut original = record::default();
    (original.tag, original.flag, original.ratio) = (1, true, 0.5);
    original.set_small(4);
    ctx_init(&mut original.inner[1], 10);
    let bytes = original.with_bytes(<[u8]>::to_vec);
    assert_eq!(bytes.len(), record_size());
    assert_eq!(bytes[ratio_offset()..][..8], 0.5f64.to_ne_bytes());

    let mut twin = record::default();
    twin.with_bytes_mut(|to| copy(to, &bytes, bytes.len()));
    assert_eq!((twin, record_total(&twin)), (original, 16.5));
}
