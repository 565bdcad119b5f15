//! The arguments that a Rust caller passes for C's `...`.

extern crate alloc;

use self::alloc::vec::Vec;

/// One of a function's variable arguments. The C panics if it reads one of another kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum VaArg<'a> {
    /// Any integer, which is converted to the type that the C reads.
    Int(i64),
    /// The same, for one that is too large for `Int`.
    Unsigned(u64),
    Double(f64),
    /// A `char *` or a `void *`. A string includes its terminator.
    Bytes(&'a [u8]),
    /// A null pointer.
    Null,
}

/// The arguments as the translated `va_arg` reads them.
pub(crate) struct Packed {
    /// For each its kind, and then its value or where that is in one of the others.
    words: Vec<u64>,
    floats: Vec<f64>,
    bytes: Vec<u8>,
}

pub(crate) fn pack(arguments: &[VaArg<'_>]) -> Packed {
    // Growing would leave copies behind.
    let mut packed = Packed {
        words: Vec::with_capacity(2 * arguments.len()),
        floats: Vec::with_capacity(arguments.len()),
        bytes: Vec::new(),
    };
    let mut slices = Vec::new();
    for &argument in arguments {
        let kind_and_value = match argument {
            VaArg::Int(value) => [0, value as u64],
            VaArg::Unsigned(value) => [0, value],
            VaArg::Double(value) => {
                packed.floats.push(value);
                [1, packed.floats.len() as u64 - 1]
            }
            VaArg::Bytes(bytes) => {
                slices.push((bytes, packed.words.len() + 1));
                [2, 0]
            }
            VaArg::Null => [3, 0],
        };
        packed.words.extend(kind_and_value);
    }
    packed.add_bytes(slices);
    packed
}

impl Packed {
    /// Each slice comes with the word for its position. Those that overlap do so in the copy too,
    /// since the C may compare or subtract them.
    fn add_bytes(&mut self, mut slices: Vec<(&[u8], usize)>) {
        self.bytes.reserve(slices.iter().map(|it| it.0.len()).sum());
        slices.sort_unstable_by_key(|it| it.0.as_ptr());
        let mut copied_up_to = 0usize;
        for (slice, word) in slices {
            let start = slice.as_ptr() as usize;
            let overlap = copied_up_to.saturating_sub(start);
            self.words[word] = (self.bytes.len() - overlap) as u64;
            self.bytes.extend(slice.iter().skip(overlap));
            copied_up_to = copied_up_to.max(start + slice.len());
        }
    }

    pub(crate) fn words(&self) -> &[u64] {
        &self.words
    }

    pub(crate) fn floats(&self) -> &[f64] {
        &self.floats
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

impl Drop for Packed {
    fn drop(&mut self) {
        self.words.fill(0);
        self.floats.fill(0.0);
        self.bytes.fill(0);
        core::hint::black_box(&*self);
    }
}
