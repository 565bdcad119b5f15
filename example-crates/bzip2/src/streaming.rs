//! `Read` and `Write` on the translated `bz_stream` API.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};

use crate::Error;
use crate::all_rust::all_rust::*;

/// How much compressed data is held at a time.
const CHUNK: usize = 8192;

/// Compresses what is written to it. The stream is complete only after [`Encoder::finish`].
pub struct Encoder<W> {
    stream: Stream,
    packed: Box<[u8]>,
    output: W,
}

/// Decompresses one stream as it is read. A failure of bzip2's own holds an [`Error`].
pub struct Decoder<R> {
    stream: Stream,
    input: BufReader<R>,
    /// The library's last code. It must not be called again after any but `BZ_OK`.
    code: i32,
}

/// A `bz_stream` that is ended when it is dropped.
struct Stream {
    state: bz_stream,
    end: fn(Option<&mut bz_stream>) -> i32,
}

/// What one call of the library did.
struct Step {
    code: i32,
    consumed: usize,
    produced: usize,
}

impl Stream {
    fn open(
        init: impl FnOnce(Option<&mut bz_stream>) -> i32,
        end: fn(Option<&mut bz_stream>) -> i32,
    ) -> Result<Self, Error> {
        let mut state = bz_stream::default();
        match init(Some(&mut state)) {
            BZ_OK => Ok(Self { state, end }),
            code => Err(Error(code)),
        }
    }

    /// Lends the library both slices, so nothing is copied.
    fn step(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        call: impl FnOnce(&mut bz_stream, &[u8], &mut [u8]) -> i32,
    ) -> Step {
        let [given, room] =
            [input.len(), output.len()].map(|it| u32::try_from(it).unwrap_or(u32::MAX));
        let state = &mut self.state;
        (state.avail_in, state.avail_out) = (given, room);
        Step {
            code: call(state, input, output),
            consumed: (given - state.avail_in) as usize,
            produced: (room - state.avail_out) as usize,
        }
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        (self.end)(Some(&mut self.state));
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error.0 {
            BZ_UNEXPECTED_EOF => ErrorKind::UnexpectedEof,
            BZ_DATA_ERROR | BZ_DATA_ERROR_MAGIC => ErrorKind::InvalidData,
            _ => ErrorKind::Other,
        };
        io::Error::new(kind, error)
    }
}

impl<W: Write> Encoder<W> {
    /// `level`, from 1 to 9, is the size of a block in units of 100,000 bytes.
    pub fn new(output: W, level: i32) -> Result<Self, Error> {
        let stream = Stream::open(|it| BZ2_bzCompressInit(it, level, 0, 0), BZ2_bzCompressEnd)?;
        let packed = vec![0; CHUNK].into();
        Ok(Self {
            stream,
            packed,
            output,
        })
    }

    /// Writes the rest of the stream, and gives the writer back.
    pub fn finish(mut self) -> io::Result<W> {
        while self.compress(&[], BZ_FINISH)?.0 != BZ_STREAM_END {}
        Ok(self.output)
    }

    /// Gives the library's code, and how much of `input` it took.
    fn compress(&mut self, input: &[u8], action: i32) -> io::Result<(i32, usize)> {
        let step = self
            .stream
            .step(input, &mut self.packed, |it, input, output| {
                BZ2_bzCompress_with_buffers(it, input, output, action)
            });
        if step.code < 0 {
            return Err(Error(step.code).into());
        }
        self.output.write_all(&self.packed[..step.produced])?;
        Ok((step.code, step.consumed))
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, input: &[u8]) -> io::Result<usize> {
        // The library takes nothing until it has given out the last block.
        let mut consumed = 0;
        while consumed == 0 && !input.is_empty() {
            (_, consumed) = self.compress(input, BZ_RUN)?;
        }
        Ok(consumed)
    }

    /// Ends the current block, which costs some compression.
    fn flush(&mut self) -> io::Result<()> {
        while self.compress(&[], BZ_FLUSH)?.0 != BZ_RUN_OK {}
        self.output.flush()
    }
}

impl<R: Read> Decoder<R> {
    /// It may read past the end of the stream.
    pub fn new(input: R) -> Result<Self, Error> {
        Ok(Self {
            stream: Stream::open(|it| BZ2_bzDecompressInit(it, 0, 0), BZ2_bzDecompressEnd)?,
            input: BufReader::with_capacity(CHUNK, input),
            code: BZ_OK,
        })
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        while self.code == BZ_OK && !output.is_empty() {
            let step = self
                .stream
                .step(self.input.buffer(), output, BZ2_bzDecompress_with_buffers);
            self.input.consume(step.consumed);
            self.code = step.code;
            if step.produced > 0 {
                return Ok(step.produced);
            }
            // Only now is more input needed: a reader may block until what it sent is answered.
            if self.code == BZ_OK && self.input.fill_buf()?.is_empty() {
                self.code = BZ_UNEXPECTED_EOF;
            }
        }
        match self.code {
            BZ_OK | BZ_STREAM_END => Ok(0),
            code => Err(Error(code).into()),
        }
    }
}
