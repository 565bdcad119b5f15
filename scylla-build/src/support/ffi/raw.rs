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

    /// The same for what C is sure to reach, which null does not have either.
    #[inline]
    #[track_caller]
    pub fn check(self, bytes: usize, may_be_null: bool, name: &str) {
        assert!(may_be_null || bytes == 0 || !self.start.is_null(), "`{name}` is null");
        let room = self.size.map_or(usize::MAX, |size| size.saturating_sub(self.offset));
        assert!(bytes <= room, "`{name}` has {room} bytes, and C needs {bytes}");
    }

    /// The size of a string with its terminator, which is past the end if there is none.
    ///
    /// # Safety
    ///
    /// The memory that it came from is still there.
    pub unsafe fn text_size(self) -> usize {
        let room = self.size.map_or(0, |size| size.saturating_sub(self.offset));
        1 + (0..room).take_while(|&at| unsafe { self.pointer().add(at).read() } != 0).count()
    }

    #[inline]
    pub fn pointer(self) -> *mut u8 {
        self.start.wrapping_add(self.offset)
    }
}

/// `each * count + more`, or `least` for a count of 0.
#[inline]
pub fn bytes(count: usize, each: usize, more: isize, least: usize) -> usize {
    match count {
        0 => least,
        _ => count.checked_mul(each).map_or(usize::MAX, |it| it.saturating_add_signed(more)),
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
