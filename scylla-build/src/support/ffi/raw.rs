//! Addresses on their way to C.

/// A pointer, and the memory that it came from if that is known.
#[derive(Clone, Copy)]
pub struct Raw {
    start: *mut u8,
    offset: usize,
    size: Option<usize>,
}

impl Raw {
    pub const NULL: Raw = Raw { start: core::ptr::null_mut(), offset: 0, size: None };

    pub fn new(start: *mut u8, offset: usize, size: Option<usize>) -> Raw {
        Raw { start, offset, size }
    }

    #[inline]
    pub fn of<T: ?Sized>(memory: &T) -> Raw {
        Raw::new(core::ptr::from_ref(memory).cast_mut().cast(), 0, Some(size_of_val(memory)))
    }

    #[inline]
    pub fn of_mut<T: ?Sized>(memory: &mut T) -> Raw {
        let size = Some(size_of_val(memory));
        Raw::new(core::ptr::from_mut(memory).cast(), 0, size)
    }

    #[inline]
    pub fn plus(self, count: usize, each: usize) -> Raw {
        Raw { offset: self.offset.wrapping_add(count.wrapping_mul(each)), ..self }
    }

    /// Panics rather than let C reach past the end.
    #[inline]
    #[track_caller]
    pub fn holding(self, count: usize, each: usize, name: &str) -> Raw {
        if let Some(size) = self.size {
            let room = size.saturating_sub(self.offset);
            assert!(count.saturating_mul(each) <= room, "`{name}` is shorter than its length of {count}");
        }
        self
    }

    #[inline]
    pub fn pointer(self) -> *mut u8 {
        self.start.wrapping_add(self.offset)
    }
}

/// Aligned as C compilers expect of an array that another file defines.
#[repr(C, align(16))]
pub struct Table<T, const N: usize>([T; N]);

/// A table that starts with `first` and is `zero` after that.
pub const fn table<T: Copy, const N: usize>(first: &[T], zero: T) -> Table<T, N> {
    let mut items = [zero; N];
    let mut index = 0;
    while index < first.len() {
        items[index] = first[index];
        index += 1;
    }
    Table(items)
}
