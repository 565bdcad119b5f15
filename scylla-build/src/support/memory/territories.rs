//! Shares out addresses among the heaps that may merge, so that their pointers never clash.

extern crate std;

use self::std::sync::{Arc, Mutex};
use self::std::vec::Vec;
use super::sharing::lock;

/// Addresses that no other heap has, while any clone of it lasts.
#[derive(Clone)]
pub struct Territory(Arc<Number>);

struct Number(u16);

/// The highest number so far, and those that are free again. A program's own memory is in 0 and 1.
static NUMBERS: Mutex<(u16, Vec<u16>)> = Mutex::new((1, Vec::new()));

impl Territory {
    pub fn reserve() -> Option<Territory> {
        let (highest, free) = &mut *lock(&NUMBERS);
        let number = free.pop().or_else(|| {
            *highest = highest.checked_add(1)?;
            Some(*highest)
        });
        Some(Territory(Arc::new(Number(number?))))
    }

    /// Heaps merge only where pointers have 64 bits.
    pub fn addresses(&self) -> core::ops::Range<usize> {
        let [start, end] = [0, 1].map(|it| (u64::from(self.0.0) + it) << 47);
        start as usize..end as usize
    }
}

impl Drop for Number {
    fn drop(&mut self) {
        lock(&NUMBERS).1.push(self.0);
    }
}
