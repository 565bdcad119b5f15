//! The iterators over a map or a set, in order of key.

use std::vec;

/// Gives some part of each entry.
pub struct Iter<'a, K, V, T> {
    pub(super) entries: &'a [(K, V)],
    pub(super) indices: &'a [u32],
    pub(super) part: fn(&'a (K, V)) -> T,
}

impl<K, V, T> Clone for Iter<'_, K, V, T> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<K, V, T> Iterator for Iter<'_, K, V, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let [first, rest @ ..] = self.indices else {
            return None;
        };
        self.indices = rest;
        Some((self.part)(&self.entries[*first as usize]))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.indices.len(), Some(self.indices.len()))
    }
}

impl<K, V, T> DoubleEndedIterator for Iter<'_, K, V, T> {
    fn next_back(&mut self) -> Option<T> {
        let [rest @ .., last] = self.indices else {
            return None;
        };
        self.indices = rest;
        Some((self.part)(&self.entries[*last as usize]))
    }
}

/// Hides the vector, whose memory `collect` would generate much code to reuse.
pub struct IntoIter<K, V, T> {
    pub(super) entries: vec::IntoIter<(K, V)>,
    pub(super) part: fn((K, V)) -> T,
}

impl<K, V, T> Iterator for IntoIter<K, V, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let entry = self.entries.next()?;
        Some((self.part)(entry))
    }
}
