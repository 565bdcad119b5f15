//! Remembers the region that each line of translated code last reached, as it will mostly reach that again.

extern crate std;

use core::cell::Cell;
use core::panic::Location;

use self::std::sync::Arc;
use super::regions::Region;

/// Places in the code share these by a hash, which an optimised build works out when it compiles.
const SLOTS: usize = 64;

pub struct Sites([Cell<Option<Arc<Region>>>; SLOTS]);

impl Default for Sites {
    fn default() -> Sites {
        Sites([const { Cell::new(None) }; SLOTS])
    }
}

impl Sites {
    #[inline(always)]
    #[track_caller]
    fn slot(&self) -> &Cell<Option<Arc<Region>>> {
        let site = Location::caller();
        &self.0[(site.line() as usize * 5 + site.column() as usize * 3) % SLOTS]
    }

    #[inline(always)]
    #[track_caller]
    pub fn holds(&self, address: usize, count: usize) -> bool {
        // Nothing sets the cell while this looks into it.
        let last = unsafe { &*self.slot().as_ptr() };
        last.as_ref().is_some_and(|it| it.holds(address, count))
    }

    #[inline]
    #[track_caller]
    pub fn remember(&self, region: Arc<Region>) {
        self.slot().set(Some(region));
    }
}
