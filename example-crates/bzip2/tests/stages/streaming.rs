//! What only the last stage has: `Encoder` and `Decoder`.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read, Write};

use bzip2_example::{Decoder, Encoder, Error, all_c, all_rust};

use super::{sample, system_bzip2};

const OUTBUFF_FULL: Error = Error(-8);

#[expect(dead_code, reason = "the guide's example is only compiled")]
fn compress_notes() -> Result<(), Box<dyn std::error::Error>> {
    let mut encoder = Encoder::new(File::create("notes.bz2")?, 9)?;
    io::copy(&mut File::open("notes")?, &mut encoder)?;
    encoder.finish()?;
    Ok(())
}

fn code_in(error: io::Error) -> Error {
    error.downcast().unwrap()
}

pub fn compress(input: &[u8], level: i32) -> Result<Vec<u8>, Error> {
    let mut encoder = Encoder::new(Vec::new(), level)?;
    encoder.write_all(input).map_err(code_in)?;
    encoder.finish().map_err(code_in)
}

pub fn decompress(input: &[u8], limit: u32) -> Result<Vec<u8>, Error> {
    let mut output = Vec::new();
    let mut limited = Decoder::new(input)?.take(u64::from(limit) + 1);
    limited.read_to_end(&mut output).map_err(code_in)?;
    let fits = output.len() <= limit as usize;
    fits.then_some(output).ok_or(OUTBUFF_FULL)
}

/// Gives one byte for each call.
struct Trickle<R>(R);

impl<R: Read> Read for Trickle<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(1).read(output)
    }
}

#[test]
fn a_stream_resumes_at_any_byte() {
    let plain = &sample(2, "ref")[..1500];
    let mut encoder = Encoder::new(Vec::new(), 1).unwrap();
    io::copy(&mut Trickle(&plain[..700]), &mut encoder).unwrap();
    encoder.flush().unwrap();
    encoder.write_all(&plain[700..]).unwrap();
    let packed = encoder.finish().unwrap();
    assert_eq!(system_bzip2("-d", &packed), plain);

    let mut restored = Vec::new();
    let mut decoder = Trickle(Decoder::new(Trickle(&packed[..])).unwrap());
    decoder.read_to_end(&mut restored).unwrap();
    assert_eq!(restored, plain);
}

#[test]
fn damaged_streams_get_the_codes_that_c_gives() {
    const LIMIT: u32 = 1 << 23;
    let mut state = 0x5c11a_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    let text = sample(1, "ref");
    let mut seen = std::collections::BTreeSet::new();
    for round in 0..400 {
        let start = below(text.len() - 600);
        let mut packed = all_c::compress(&text[start..][..below(600)], 1).unwrap();
        for _ in 0..below(3) {
            // Half of the damage is to the headers, where each bit has a check of its own.
            let reach = [packed.len(), packed.len().min(40)][below(2)];
            packed[below(reach)] ^= 1 << below(8);
        }
        if below(3) == 0 {
            packed.truncate(below(packed.len()));
        }
        let expected = all_c::decompress(&packed, LIMIT);
        assert_eq!(all_rust::decompress(&packed, LIMIT), expected, "{round}");
        assert_eq!(decompress(&packed, LIMIT), expected, "{round}");
        seen.insert(expected.err().map_or(0, |error| error.0));
    }
    assert_eq!(Vec::from_iter(seen), [-7, -5, -4, 0]);
}

thread_local! {
    /// The bytes that this thread has allocated and not freed: now, and at most.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

struct Counting;

fn count(change: isize) {
    let (now, most) = HELD.get();
    HELD.set((now + change, most.max(now + change)));
}

// SAFETY: each request goes to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The most memory that `work` holds at once. It must free all of it.
fn peak(work: impl FnOnce()) -> isize {
    HELD.set((0, 0));
    work();
    let (left, most) = HELD.get();
    assert_eq!(left, 0, "bytes are left");
    most
}

#[test]
fn memory_does_not_grow_with_the_input() {
    let peaks = |blocks: u64| {
        const BLOCK: u64 = 20_000;
        let mut packed = Vec::with_capacity(1 << 16);
        let writing = peak(|| {
            let mut encoder = Encoder::new(&mut packed, 1).unwrap();
            for block in 0..blocks {
                io::copy(&mut io::repeat(block as u8).take(BLOCK), &mut encoder).unwrap();
                encoder.flush().unwrap();
            }
            encoder.finish().unwrap();
        });
        let reading = peak(|| {
            let mut decoder = Decoder::new(&packed[..]).unwrap();
            assert_eq!(
                io::copy(&mut decoder, &mut io::sink()).unwrap(),
                blocks * BLOCK
            );
        });
        [writing, reading]
    };
    for (short, long) in peaks(2).into_iter().zip(peaks(16)) {
        assert!(short > 100_000, "the allocator counts the library's state");
        // The decoder is lent the compressed input, which grows by less than this.
        assert!(long <= short + 2048, "{short} bytes grew to {long}");
    }
}

#[test]
fn a_stream_starts_on_one_thread_and_finishes_on_another() {
    fn elsewhere<S: Send + Sync, T: Send>(stream: S, finish: impl FnOnce(S) -> T + Send) -> T {
        std::thread::scope(|scope| scope.spawn(|| finish(stream)).join().unwrap())
    }
    let plain = &sample(1, "ref")[..5000];
    let mut encoder = Encoder::new(Vec::new(), 1).unwrap();
    encoder.write_all(&plain[..2000]).unwrap();
    let packed = elsewhere(encoder, |mut encoder| {
        encoder.write_all(&plain[2000..]).unwrap();
        encoder.finish().unwrap()
    });
    assert_eq!(system_bzip2("-d", &packed), plain);

    let (mut decoder, mut restored) = (Decoder::new(&packed[..]).unwrap(), vec![0; 100]);
    decoder.read_exact(&mut restored).unwrap();
    elsewhere(decoder, |mut it| it.read_to_end(&mut restored).unwrap());
    assert_eq!(restored, plain);
}
