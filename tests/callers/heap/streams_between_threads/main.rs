// zlib's streams are started on one thread and finished on another, several at once.
scylla_macros::include_scylla!(zlib);

use std::thread;

use zlib::*;

/// Gives the library's code, and adds what it produced to `output`.
fn step(
    stream: &mut z_stream,
    input: &[u8],
    output: &mut Vec<u8>,
    call: impl FnOnce(Option<&mut z_stream>) -> i32,
) -> i32 {
    let room = [0; 1 << 15];
    stream.set_next_in(input);
    stream.set_next_out(&room);
    (stream.avail_in, stream.avail_out) = (input.len() as u32, room.len() as u32);
    let code = call(Some(stream));
    assert_eq!(stream.avail_in, 0);
    output.extend(stream.before_next_out());
    code
}

fn on_another_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| scope.spawn(work).join().unwrap())
}

fn round_trip(seed: u32) {
    let plain = Vec::from_iter((0..20_000).map(|it| (it * seed % 251) as u8));
    let (mut stream, mut packed) = (z_stream::default(), Vec::new());
    assert_eq!(deflateInit(Some(&mut stream), 6), Z_OK);
    let (first, second) = plain.split_at(7000);
    let code = step(&mut stream, first, &mut packed, |it| deflate(it, Z_NO_FLUSH));
    assert_eq!(code, Z_OK);
    // Only a stream that is `Sync` can be looked at from there.
    let shared = &stream;
    assert_eq!(on_another_thread(move || z_stream::clone(shared).total_in), 7000);
    on_another_thread(|| {
        let code = step(&mut stream, second, &mut packed, |it| deflate(it, Z_FINISH));
        assert_eq!((code, deflateEnd(Some(&mut stream))), (Z_STREAM_END, Z_OK));
    });

    let (mut stream, mut restored) = (z_stream::default(), Vec::new());
    assert_eq!(inflateInit(Some(&mut stream)), Z_OK);
    let (first, second) = packed.split_at(packed.len() / 2);
    let code = step(&mut stream, first, &mut restored, |it| inflate(it, Z_NO_FLUSH));
    assert_eq!(code, Z_OK);
    on_another_thread(|| {
        let code = step(&mut stream, second, &mut restored, |it| inflate(it, Z_NO_FLUSH));
        assert_eq!((code, inflateEnd(Some(&mut stream))), (Z_STREAM_END, Z_OK));
    });
    assert_eq!(restored, plain);
}

fn main() {
    thread::scope(|scope| {
        for seed in [3, 7, 11] {
            scope.spawn(move || round_trip(seed));
        }
    });
}
