//! zlib, as the stream driver calls it.

use subject::*;

pub type Stream = z_stream;
pub const STREAM_END: i32 = Z_STREAM_END;

pub fn zeroed() -> Stream {
    Stream::default()
}

pub fn start(stream: &mut Stream, packing: bool, level: i32) -> i32 {
    #[cfg(port)]
    {
        let (version, size) = (zlibVersion(), size_of::<Stream>() as i32);
        match packing {
            true => call!(deflateInit_(stream, level, version, size)),
            false => call!(inflateInit_(stream, version, size)),
        }
    }
    #[cfg(not(port))]
    match packing {
        true => call!(deflateInit(stream, level)),
        false => call!(inflateInit(stream)),
    }
}

fn flush(stream: &Stream) -> i32 {
    if stream.avail_in > 0 {
        Z_NO_FLUSH
    } else {
        Z_FINISH
    }
}

pub fn step(stream: &mut Stream, packing: bool) -> i32 {
    let flush = flush(stream);
    match packing {
        true => call!(deflate(stream, flush)),
        false => call!(inflate(stream, Z_NO_FLUSH)),
    }
}

#[cfg(lent)]
pub fn step_with_buffers(stream: &mut Stream, packing: bool, from: &[u8], to: &mut [u8]) -> i32 {
    match packing {
        true => deflate_with_buffers(stream, from, to, flush(stream)),
        false => inflate_with_buffers(stream, from, to, Z_NO_FLUSH),
    }
}

pub fn end(stream: &mut Stream, packing: bool) -> i32 {
    match packing {
        true => call!(deflateEnd(stream)),
        false => call!(inflateEnd(stream)),
    }
}
