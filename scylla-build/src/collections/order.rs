//! An order of the items of some slice, which it sees only through closures.

use std::cmp::Ordering;

/// The index of each item, from the least to the greatest. A position in this list is a *rank*.
///
/// An insertion shifts the later indices. That is linear, but it is one `memmove` of four bytes an
/// item, in a program that is otherwise unoptimised.
#[derive(Clone)]
pub struct Order(Vec<u32>);

impl Order {
    pub const EMPTY: Self = Self(Vec::new());

    /// Equal items keep their order.
    #[expect(clippy::disallowed_methods, reason = "this is the one copy")]
    pub fn sorted(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Self {
        let mut indices: Vec<u32> = (0..length as u32).collect();
        indices.sort_by(|&left, &right| compare(left as usize, right as usize));
        Self(indices)
    }

    pub fn indices(&self) -> &[u32] {
        &self.0
    }

    pub fn index(&self, rank: usize) -> usize {
        self.indices()[rank] as usize
    }

    /// The rank of the item that compares equal, or else the rank that such an item would get.
    pub fn search(&self, compare: &dyn Fn(usize) -> Ordering) -> Result<usize, usize> {
        // Unoptimised, `binary_search_by` makes several more calls in each step.
        let indices = self.indices();
        let (mut low, mut high) = (0, indices.len());
        while low < high {
            let middle = (low + high) / 2;
            match compare(indices[middle] as usize) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Ok(middle),
                Ordering::Greater => high = middle,
            }
        }
        Err(low)
    }

    /// Gives a rank to an item that is about to be pushed.
    pub fn insert(&mut self, rank: usize) {
        self.0.insert(rank, self.0.len() as u32);
    }

    /// Follows a `swap_remove` of the item at `rank`, and gives its index.
    pub fn remove(&mut self, rank: usize, rank_of_last_pushed: usize) -> usize {
        self.0[rank_of_last_pushed] = self.0[rank];
        self.0.remove(rank) as usize
    }

    /// Moves each item to its rank.
    pub fn arrange(&mut self, swap: &mut dyn FnMut(usize, usize)) {
        let indices = self.0.as_mut_slice();
        for start in 0..indices.len() {
            let mut at = start;
            loop {
                let from = indices[at] as usize;
                indices[at] = at as u32;
                if from == start {
                    break;
                }
                swap(at, from);
                at = from;
            }
        }
    }

    /// Follows the removal of any items after `arrange`.
    pub fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }
}
