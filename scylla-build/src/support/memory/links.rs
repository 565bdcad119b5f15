//! What every handle is made of.

use super::gifts::Hold;
use super::heap::Heap;
use super::sharing::Lasting;

#[derive(Clone)]
pub struct Link {
    pub(super) address: usize,
    pub(super) heap: Lasting,
    pub(super) hold: Option<Hold>,
}

impl Link {
    /// `None` for null.
    #[inline]
    pub(super) fn to(address: usize, heap: &Heap) -> Option<Link> {
        let lasting = heap.lasting.filter(|_| address != 0)?;
        Some(Link {
            address,
            heap: lasting.clone(),
            hold: heap.store.gifts.hold(address),
        })
    }
}

/// Those that callbacks were last shown. The next is mostly shown the same, and making one takes a
/// search and two atomic counts.
#[derive(Default)]
pub(super) struct SpareLinks {
    /// Each with the version of the gifts that it was made for.
    links: [Option<(Link, usize)>; 4],
}

impl SpareLinks {
    #[inline]
    pub fn take(&mut self, address: usize, version: usize) -> Option<Link> {
        let fits = |it: &mut (Link, usize)| it.0.address == address && it.1 == version;
        Some(self.links.iter_mut().find_map(|it| it.take_if(fits))?.0)
    }

    #[inline]
    pub fn keep(&mut self, link: Link, version: usize) {
        if let Some(room) = self.links.iter_mut().find(|it| it.is_none()) {
            *room = Some((link, version));
        } else {
            self.links.rotate_right(1);
            self.links[0] = Some((link, version));
        }
    }
}
