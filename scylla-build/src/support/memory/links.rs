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
            hold: heap.store.gifts.hold_block(address),
        })
    }
}

/// Those that callbacks were last shown, by the position of the argument. The
/// next is mostly shown the same, and making one takes a search and two atomic counts.
#[derive(Default)]
pub(super) struct SpareLinks {
    /// Each with the version of the gifts that it was made for.
    links: [Option<(Link, usize)>; 6],
}

impl SpareLinks {
    #[inline(always)]
    pub fn take(&mut self, position: usize, address: usize, version: usize) -> Option<Link> {
        let (link, own) = self.links.get_mut(position)?.take()?;
        (link.address == address && own == version).then_some(link)
    }

    #[inline(always)]
    pub fn keep(&mut self, position: usize, link: Link, version: usize) {
        if let Some(room @ None) = self.links.get_mut(position) {
            *room = Some((link, version));
        }
    }
}
