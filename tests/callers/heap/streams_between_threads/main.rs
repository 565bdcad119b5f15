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

/// Ends the stream's input, on slices that it is only lent.
fn finish(stream: &mut z_stream, input: &[u8], call: Lending) -> Vec<u8> {
    let mut output = vec![0; 1000];
    (stream.avail_in, stream.avail_out) = (input.len() as u32, output.len() as u32);
    assert_eq!(call(stream, input, &mut output, Z_FINISH), Z_STREAM_END);
    output.truncate(output.len() - stream.avail_out as usize);
    output
}

type Lending = fn(&mut z_stream, &[u8], &mut [u8], i32) -> i32;

/// Streams that have begun apart meet: in a header that all threads share, and in a copy.
fn meet(shared_header: &gz_header, ending: &[u8]) {
    const GZIP: i32 = 31;
    let (mut original, mut copy) = (z_stream::default(), z_stream::default());
    for stream in [&mut original, &mut copy] {
        assert_eq!(deflateInit2(Some(stream), 6, Z_DEFLATED, GZIP, 8, 0), Z_OK);
    }
    assert_eq!(deflateSetHeader(Some(&mut original), Some(shared_header)), Z_OK);
    let mut packed = Vec::new();
    step(&mut original, b"the start, ", &mut packed, |it| deflate(it, Z_NO_FLUSH));
    assert_eq!(deflateEnd(Some(&mut copy)), Z_OK);
    assert_eq!(deflateCopy(Some(&mut copy), Some(&mut original)), Z_OK);
    drop(original);
    packed.extend(finish(&mut copy, ending, deflate_with_buffers));

    let (mut stream, header) = (z_stream::default(), gz_header::default());
    header.set_name(Some(&Handle::from_slice(&[0; 16])));
    header.set_name_max(16);
    assert_eq!(inflateInit2(Some(&mut stream), GZIP), Z_OK);
    assert_eq!(inflateGetHeader(Some(&mut stream), &header), Z_OK);
    let restored = finish(&mut stream, &packed, inflate_with_buffers);
    assert_eq!(restored, [b"the start, ", ending].concat());
    assert_eq!(header.name().unwrap().string(), b"a.txt\0");
}

fn main() {
    let header = &gz_header::default();
    header.set_name(Some(&Handle::from_slice(b"a.txt\0")));
    thread::scope(|scope| {
        for seed in [3, 7, 11] {
            scope.spawn(move || round_trip(seed));
            scope.spawn(move || meet(header, &[seed as u8; 40]));
        }
    });
}
