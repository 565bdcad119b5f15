//! What the caller has put in the heap for longer than a call: memory, and closures.
//!
//! The C does not know that these are ours to free, and its pointers are not counted. So one that the
//! caller has let go of lasts until a search of the heap finds no word that could lead to it.

extern crate alloc;

use core::ops::Range;

use self::alloc::collections::BTreeMap;
use self::alloc::vec::Vec;
use super::super::memory_map::CAN_FIND_ALL_POINTERS;
use super::blocks::{Blocks, Claim};
use super::heap::Heap;
use super::lazy::Empty;
use super::pointers::{Pointer, Stored, WORD};
use super::pools::Pools;
use super::sharing::Shared;
use super::stored_closures::{StoredClosure, StoredClosures};

/// A search waits until as many bytes have been given as the last one read, and at least these.
const LEAST_BETWEEN_SEARCHES: usize = 16 << 10;

/// What the records of one gift take, roughly.
const OVERHEAD: usize = 128;

/// Keeps a gift in the heap, whatever points at it.
pub type Hold = Shared<()>;

pub struct Gifts {
    /// By the address of a block, or by the number that stands for a closure.
    all: BTreeMap<usize, Gift>,
    /// Has every address that leads to a block among them.
    reach: Range<usize>,
    given: usize,
    searched: usize,
    pub closures: StoredClosures,
}

impl Empty for Gifts {
    const EMPTY: Self = Gifts {
        all: BTreeMap::new(),
        reach: 0..0,
        given: 0,
        searched: 0,
        closures: StoredClosures::NONE,
    };
    const UNTOUCHED: &'static Self = &Self::EMPTY;
}

struct Gift {
    size: usize,
    hold: Hold,
    content: Content,
}

enum Content {
    Block(Claim),
    Closure,
}

/// The gift that this word leads into, or to the end of, and its key.
fn gift_for(gifts: &BTreeMap<usize, Gift>, word: usize) -> Option<(usize, &Gift)> {
    let (&key, gift) = gifts.range(..=word).next_back()?;
    (word - key <= gift.size).then_some((key, gift))
}

/// Visits the keys that any word among these bytes leads to. A packed struct may have one anywhere.
fn search(gifts: &BTreeMap<usize, Gift>, bytes: &[u8], visit: &mut dyn FnMut(usize)) {
    let (Some((&least, _)), Some((&last, gift))) =
        (gifts.first_key_value(), gifts.last_key_value())
    else {
        return;
    };
    let range = last - least + gift.size;
    for window in bytes.windows(WORD) {
        let word = window
            .first_chunk()
            .map_or(0, |it| usize::from_ne_bytes(*it));
        if word.wrapping_sub(least) <= range {
            gift_for(gifts, word).inspect(|(key, _)| visit(*key));
        }
    }
}

impl Gifts {
    fn add(&mut self, key: usize, size: usize, content: Content) -> Hold {
        let hold = Hold::default();
        self.given = self.given.saturating_add(size + OVERHEAD);
        let gift = Gift {
            size,
            hold: hold.clone(),
            content,
        };
        self.all.insert(key, gift);
        hold
    }

    pub fn add_block(&mut self, block: Claim, size: usize) -> Hold {
        self.extend_reach(block.start()..block.start() + size + 1);
        self.add(block.start(), size, Content::Block(block))
    }

    fn extend_reach(&mut self, more: Range<usize>) {
        if self.reach.is_empty() {
            self.reach = more;
        } else if !more.is_empty() {
            self.reach = self.reach.start.min(more.start)..self.reach.end.max(more.end);
        }
    }

    /// Gives its number. Those of its callback count from `first`.
    pub fn add_closure(&mut self, first: usize, closure: StoredClosure) -> usize {
        let number = self.closures.add(first, closure);
        self.add(number, 0, Content::Closure);
        number
    }

    /// Changes with each gift that is added, until the next search.
    #[inline]
    pub fn version(&self) -> usize {
        self.given
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// For the gift that this word leads to, if it leads to one.
    #[inline]
    pub fn hold(&self, word: usize) -> Option<Hold> {
        let found = (!self.is_empty()).then(|| gift_for(&self.all, word))?;
        Some(found?.1.hold.clone())
    }

    /// The same for an address, which is mostly in none.
    #[inline]
    pub fn hold_block(&self, address: usize) -> Option<Hold> {
        self.reach.contains(&address).then(|| self.hold(address))?
    }

    pub fn holds_in(&self, bytes: &[u8]) -> Vec<Hold> {
        let mut holds = Vec::new();
        search(&self.all, bytes, &mut |key| {
            holds.push(self.all[&key].hold.clone())
        });
        holds
    }

    #[inline]
    pub fn is_search_due(&self) -> bool {
        CAN_FIND_ALL_POINTERS && self.given > self.searched.max(LEAST_BETWEEN_SEARCHES)
    }

    /// Frees the blocks that nothing can reach any more, and gives the closures.
    #[cold]
    pub fn collect(
        &mut self,
        blocks: &mut Blocks,
        pools: &mut Pools,
        has_globals: bool,
    ) -> Vec<StoredClosure> {
        let is_held = |(_, gift): &(usize, Gift)| Shared::strong_count(&gift.hold) > 1;
        let (held, mut loose): (_, BTreeMap<_, _>) = core::mem::take(&mut self.all)
            .into_iter()
            .partition(is_held);
        self.all = held;
        let (mut reached, mut searched) = (Vec::new(), self.all.len() * OVERHEAD);
        let mut search_root = |bytes: &[u8]| {
            searched += bytes.len() + WORD;
            search(&loose, bytes, &mut |key| reached.push(key));
        };
        blocks.each(&mut |start, bytes| {
            if !loose.contains_key(&start) {
                search_root(bytes);
            }
        });
        pools.each(&mut search_root);
        if has_globals {
            Blocks::each_global(&mut search_root);
        }
        while let Some(key) = reached.pop() {
            let Some(gift) = loose.remove(&key) else {
                continue;
            };
            if let Content::Block(block) = &gift.content {
                blocks.visit(block, &mut |bytes| {
                    search(&loose, bytes, &mut |key| reached.push(key))
                });
            }
            searched += gift.size + OVERHEAD;
            self.all.insert(key, gift);
        }
        (self.given, self.searched, self.reach) = (0, searched, 0..0);
        let is_block = |it: &(&usize, &Gift)| matches!(it.1.content, Content::Block(_));
        let mut kept = self
            .all
            .iter()
            .filter(is_block)
            .map(|(&start, it)| start..start + it.size + 1);
        if let Some(first) = kept.next() {
            self.reach = first.start..kept.next_back().unwrap_or(first).end;
        }
        self.discard(loose, blocks)
    }

    /// Heaps that store closures never merge, so no two have the same key.
    pub fn absorb(&mut self, other: &mut Gifts) {
        if other.all.len() > self.all.len() {
            core::mem::swap(&mut self.all, &mut other.all);
        }
        self.all.extend(core::mem::take(&mut other.all));
        self.extend_reach(other.reach.clone());
        self.given = self.given.saturating_add(other.given);
        self.searched = self.searched.saturating_add(other.searched);
    }

    pub fn discard_all(&mut self, blocks: &mut Blocks) {
        let all = core::mem::take(&mut self.all);
        self.discard(all, blocks);
    }

    fn discard(&mut self, gifts: BTreeMap<usize, Gift>, blocks: &mut Blocks) -> Vec<StoredClosure> {
        let mut closures = Vec::new();
        for (key, gift) in gifts {
            match gift.content {
                Content::Block(block) => blocks.discard(block),
                Content::Closure => closures.extend(self.closures.remove(key)),
            }
        }
        closures
    }
}

impl Heap<'_> {
    /// The block that started here is gone.
    #[inline]
    pub(super) fn forget_gift(&mut self, start: usize) {
        #[inline(never)]
        fn remove(gifts: &mut Gifts, key: usize) {
            gifts.all.remove(&key);
        }
        if let Some(gifts) = self
            .store
            .gifts
            .if_touched()
            .filter(|it| it.reach.contains(&start))
        {
            remove(gifts, start);
        }
    }

    /// New zeroed memory, which the C may also free.
    pub(super) fn give(&mut self, size: usize) -> (usize, Hold) {
        let start = self.store.blocks.allocate(size, &self.loans);
        let block = start.and_then(|it| self.store.blocks.claim(it));
        let block = block.expect("out of memory");
        (block.start(), self.store.gifts.add_block(block, size))
    }

    /// A copy that lasts for as long as the library points into it.
    pub fn kept_copy<T: Stored>(&mut self, items: Option<&[T]>) -> Pointer<T> {
        let start = items.map_or(0, |it| self.give(it.len() * T::SIZE).0);
        let copy = Pointer::from_address(start);
        copy.store_items(items, self);
        copy
    }
}
