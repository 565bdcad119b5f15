//! bzip2, as the stream driver calls it.

use subject::*;

pub type Stream = bz_stream;
pub const STREAM_END: i32 = BZ_STREAM_END;

pub fn zeroed() -> Stream {
    #[cfg(port)]
    // SAFETY: its fields are numbers, raw pointers and optional functions.
    return unsafe { std::mem::zeroed() };
    #[cfg(not(port))]
    Stream::default()
}

pub fn start(stream: &mut Stream, packing: bool, level: i32) -> i32 {
    match packing {
        true => call!(BZ2_bzCompressInit(stream, level, 0, 0)),
        false => call!(BZ2_bzDecompressInit(stream, 0, 0)),
    }
}

fn action(stream: &Stream) -> i32 {
    if stream.avail_in > 0 {
        BZ_RUN
    } else {
        BZ_FINISH
    }
}

pub fn step(stream: &mut Stream, packing: bool) -> i32 {
    let action = action(stream);
    match packing {
        true => call!(BZ2_bzCompress(stream, action)),
        false => call!(BZ2_bzDecompress(stream)),
    }
}

#[cfg(lent)]
pub fn step_with_buffers(stream: &mut Stream, packing: bool, from: &[u8], to: &mut [u8]) -> i32 {
    match packing {
        true => BZ2_bzCompress_with_buffers(stream, from, to, action(stream)),
        false => BZ2_bzDecompress_with_buffers(stream, from, to),
    }
}

pub fn end(stream: &mut Stream, packing: bool) -> i32 {
    match packing {
        true => call!(BZ2_bzCompressEnd(stream)),
        false => call!(BZ2_bzDecompressEnd(stream)),
    }
}
