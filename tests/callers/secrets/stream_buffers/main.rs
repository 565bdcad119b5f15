// The copies that a stream keeps of its buffers, and of itself, are wiped before they are freed.
scylla_macros::include_scylla!(l);
#[path = "../heap.rs"]
mod heap;

use heap::{SECRET, assert_nothing_left};

fn used_stream() -> Box<l::stream> {
    let mut stream = Box::<l::stream>::default();
    stream.key = [SECRET; 32];
    l::stream_start(&mut stream);
    for _ in 0..3 {
        stream.set_next_in(&[SECRET; 32]);
        stream.set_next_wide(&[u16::from_ne_bytes([SECRET; 2]); 32]);
        assert_ne!(l::stream_step(&mut stream, 32), 0);
    }
    stream
}

fn main() {
    let mut stream = used_stream();
    l::stream_end(&mut stream);
    drop(stream);
    assert_nothing_left();

    l::stream_free(used_stream());
    assert_nothing_left();
}
