//! Compresses and decompresses a text, one buffer at a time.
//!
//! The library is `bzip2` or `zlib`. The buffers are `kept` by the stream, `lent` to each call, or
//! passed to a `port` as raw pointers. `small_buffers` makes the calls themselves count.

use crate::data::{fold, text};

/// A translation takes an `Option` where a port takes a pointer.
macro_rules! call {
    ($function:ident($stream:expr $(, $argument:expr)*)) => {{
        #[cfg(port)]
        // SAFETY: the stream does not move, and its buffers are as long as its counts say.
        let status = unsafe { $function($stream $(, $argument)*) };
        #[cfg(not(port))]
        let status = $function(Some($stream) $(, $argument)*);
        status
    }};
}

#[cfg_attr(bzip2, path = "stream/bzip2.rs")]
#[cfg_attr(zlib, path = "stream/zlib.rs")]
mod library;

use library::Stream;

const BUFFER: usize = if cfg!(small_buffers) { 64 } else { 8192 };

#[cfg(kept)]
fn step(stream: &mut Stream, packing: bool, input: &[u8], output: &mut [u8]) -> i32 {
    stream.set_next_in(input);
    stream.set_next_out(output);
    let status = library::step(stream, packing);
    let produced = stream.before_next_out();
    output[..produced.len()].copy_from_slice(produced);
    status
}

#[cfg(lent)]
use library::step_with_buffers as step;

#[cfg(port)]
fn step(stream: &mut Stream, packing: bool, input: &[u8], output: &mut [u8]) -> i32 {
    stream.next_in = input.as_ptr().cast();
    stream.next_out = output.as_mut_ptr().cast();
    library::step(stream, packing)
}

fn pump(packing: bool, level: i32, mut input: &[u8], output: &mut [u8]) -> usize {
    let stream = &mut library::zeroed();
    assert_eq!(library::start(stream, packing, level), 0);
    let (mut written, mut status) = (0, 0);
    while status != library::STREAM_END {
        let (count, room) = (input.len().min(BUFFER), &mut output[written..][..BUFFER]);
        (stream.avail_in, stream.avail_out) = (count as u32, BUFFER as u32);
        status = step(stream, packing, &input[..count], room);
        assert!(status >= 0);
        input = &input[count - stream.avail_in as usize..];
        written += BUFFER - stream.avail_out as usize;
    }
    assert_eq!(library::end(stream, packing), 0);
    written
}

pub fn run(seed: u32) -> u64 {
    let plain = text(200_000 + seed as usize, seed);
    let [mut packed, mut restored] = [(); 2].map(|()| vec![0; plain.len() + BUFFER]);
    let packed_len = pump(true, [1, 3, 6, 9][seed as usize % 4], &plain, &mut packed);
    let restored_len = pump(false, 0, &packed[..packed_len], &mut restored);
    let digest = fold(0, &restored[..restored_len]);
    // zlib-rs chooses other matches than zlib, so only its round trip can agree.
    match cfg!(all(zlib, port)) {
        true => digest,
        false => fold(digest, &packed[..packed_len]),
    }
}
