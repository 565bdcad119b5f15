//! Numbers and structs of numbers, as the bytes that C lays them out in.

/// One element of the memory that holds those bytes.
pub trait Cell {
    const BYTES: usize;

    fn bits(&self) -> u64;

    fn with_bits(bits: u64) -> Self;
}

/// A type that is nothing but numbers. `at` counts bytes.
pub trait Numbers {
    const SIZE: usize;

    fn zero() -> Self;

    fn load(&mut self, cells: &[impl Cell], at: usize);

    fn store(&self, cells: &mut [impl Cell], at: usize);
}

pub fn load(value: &mut impl Numbers, cells: &[impl Cell], at: usize) {
    value.load(cells, at);
}

pub fn store(value: &impl Numbers, cells: &mut [impl Cell], at: usize) {
    value.store(cells, at);
}

pub fn get<T: Numbers>(cells: &[impl Cell], at: usize) -> T {
    let mut value = T::zero();
    value.load(cells, at);
    value
}

/// A bit-field. `start` counts bits in the order in which C allocates them.
pub fn get_bits(cells: &[impl Cell], start: usize, width: usize) -> u128 {
    let part = |it: Piece| u128::from((byte(cells, it.at) & it.mask) >> it.in_byte) << it.in_value;
    pieces(start, width).fold(0, |value, it| value | part(it))
}

pub fn get_signed_bits(cells: &[impl Cell], start: usize, width: usize) -> i128 {
    let spare = 128 - width;
    (get_bits(cells, start, width) << spare) as i128 >> spare
}

/// Keeps the low `width` bits of `value`.
pub fn set_bits(cells: &mut [impl Cell], start: usize, width: usize, value: u128) {
    for piece in pieces(start, width) {
        let part = ((value >> piece.in_value) as u8) << piece.in_byte;
        let others = byte(cells, piece.at) & !piece.mask;
        set_byte(cells, piece.at, others | (part & piece.mask));
    }
}

/// Shows `visit` a copy of the bytes of `value`, in `room`.
pub fn show<R>(value: &impl Numbers, room: &mut [u8], visit: impl FnOnce(&[u8]) -> R) -> R {
    let copy = Wiped(room);
    value.store(copy.0, 0);
    visit(copy.0)
}

/// The same, and `value` takes on what `visit` leaves there.
pub fn lend<R>(value: &mut impl Numbers, room: &mut [u8], visit: impl FnOnce(&mut [u8]) -> R) -> R {
    let copy = Wiped(room);
    value.store(copy.0, 0);
    let result = visit(copy.0);
    value.load(copy.0, 0);
    // `visit` may be a wipe, which has to reach a value that is never read again.
    core::hint::black_box(value);
    result
}

/// A copy that the C does not make, and so cannot know to wipe.
struct Wiped<'a>(&'a mut [u8]);

impl Drop for Wiped<'_> {
    fn drop(&mut self) {
        self.0.fill(0);
        core::hint::black_box(&mut *self.0);
    }
}

/// The part of a bit-field that is in the byte `at`.
struct Piece {
    at: usize,
    mask: u8,
    /// The position of its least significant bit, in the byte and in the value.
    in_byte: usize,
    in_value: usize,
}

fn pieces(start: usize, width: usize) -> impl Iterator<Item = Piece> {
    let end = start + width;
    (start / 8..end.div_ceil(8)).map(move |at| {
        let (from, to) = (start.max(8 * at), end.min(8 * at + 8));
        let (in_byte, in_value) = match cfg!(target_endian = "big") {
            true => (8 * at + 8 - to, end - to),
            false => (from - 8 * at, from - start),
        };
        Piece {
            at,
            mask: (u8::MAX >> (8 - (to - from))) << in_byte,
            in_byte,
            in_value,
        }
    })
}

/// The cell that holds a byte, and how far up in it that lies.
fn place<C: Cell>(at: usize) -> (usize, usize) {
    let position = match cfg!(target_endian = "big") {
        true => C::BYTES - 1 - at % C::BYTES,
        false => at % C::BYTES,
    };
    (at / C::BYTES, 8 * position)
}

fn byte<C: Cell>(cells: &[C], at: usize) -> u8 {
    let (index, shift) = place::<C>(at);
    (cells[index].bits() >> shift) as u8
}

fn set_byte<C: Cell>(cells: &mut [C], at: usize, byte: u8) {
    let (index, shift) = place::<C>(at);
    let others = cells[index].bits() & !(0xff << shift);
    cells[index] = C::with_bits(others | (u64::from(byte) << shift));
}

macro_rules! cells {
    ($($ty:ty)*) => {$(
        impl Cell for $ty {
            const BYTES: usize = core::mem::size_of::<$ty>();

            fn bits(&self) -> u64 {
                u64::from(*self)
            }

            fn with_bits(bits: u64) -> Self {
                bits as $ty
            }
        }
    )*};
}

cells!(u8 u16 u32 u64);

macro_rules! numbers {
    ($($ty:ty)*) => {$(
        impl Numbers for $ty {
            const SIZE: usize = core::mem::size_of::<$ty>();

            fn zero() -> Self {
                Self::default()
            }

            fn load(&mut self, cells: &[impl Cell], at: usize) {
                *self = Self::from_ne_bytes(core::array::from_fn(|it| byte(cells, at + it)));
            }

            fn store(&self, cells: &mut [impl Cell], at: usize) {
                for (position, &byte) in self.to_ne_bytes().iter().enumerate() {
                    set_byte(cells, at + position, byte);
                }
            }
        }
    )*};
}

numbers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64);

impl Numbers for bool {
    const SIZE: usize = 1;

    fn zero() -> Self {
        false
    }

    fn load(&mut self, cells: &[impl Cell], at: usize) {
        *self = byte(cells, at) != 0;
    }

    fn store(&self, cells: &mut [impl Cell], at: usize) {
        set_byte(cells, at, u8::from(*self));
    }
}

impl<T: Numbers, const N: usize> Numbers for [T; N] {
    const SIZE: usize = T::SIZE * N;

    fn zero() -> Self {
        core::array::from_fn(|_| T::zero())
    }

    fn load(&mut self, cells: &[impl Cell], at: usize) {
        for (index, item) in self.iter_mut().enumerate() {
            item.load(cells, at + index * T::SIZE);
        }
    }

    fn store(&self, cells: &mut [impl Cell], at: usize) {
        for (index, item) in self.iter().enumerate() {
            item.store(cells, at + index * T::SIZE);
        }
    }
}
