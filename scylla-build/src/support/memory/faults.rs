//! The ways in which wrong C is caught using memory.

#[derive(Clone, Copy)]
pub enum Fault {
    Null,
    OutOfBounds,
    Freed,
    Constant,
    /// The memory of a struct that the caller holds.
    NotPassed,
    Unknown,
    FreedTwice,
    FreedInside,
    NotAllocated,
}

impl Fault {
    /// For an address that lies in no object. A field or an element of null is not quite 0.
    pub fn outside(address: usize) -> Fault {
        match address < 1 << 20 {
            true => Fault::Null,
            false => Fault::Unknown,
        }
    }

    #[cold]
    #[inline(never)]
    #[track_caller]
    pub fn raise(self) -> ! {
        let message = match self {
            Fault::Null => "a null pointer is followed",
            Fault::OutOfBounds => "a pointer is followed out of bounds",
            Fault::Freed => "memory is used after it was freed",
            Fault::Constant => "a constant is written",
            Fault::NotPassed => "a pointer is followed to a struct that this call was not given",
            Fault::Unknown => "a pointer is followed that leads to no object",
            Fault::FreedTwice => "memory is freed twice",
            Fault::FreedInside => "a pointer into the middle of memory is freed",
            Fault::NotAllocated => "memory is freed that was not allocated",
        };
        panic!("{}", message)
    }
}
