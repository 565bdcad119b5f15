//! A map that behaves as a `BTreeMap` does.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::ops::{Bound, Index, RangeBounds};
use std::{fmt, mem};

use super::iter::{IntoIter, Iter};
use super::order::Order;

#[derive(Clone)]
pub struct SortedMap<K, V> {
    entries: Vec<(K, V)>,
    order: Order,
}

impl<K, V> SortedMap<K, V> {
    pub const fn new() -> Self {
        Self {
            entries: Vec::new(),
            order: Order::EMPTY,
        }
    }

    pub fn len(&self) -> usize {
        self.order.indices().len()
    }

    pub fn is_empty(&self) -> bool {
        self.order.indices().is_empty()
    }

    pub fn clear(&mut self) {
        *self = Self::new();
    }

    pub fn iter(&self) -> Iter<'_, K, V, (&K, &V)> {
        self.parts(Self::pair)
    }

    pub fn keys(&self) -> Iter<'_, K, V, &K> {
        self.parts(Self::key)
    }

    pub fn values(&self) -> Iter<'_, K, V, &V> {
        self.parts(Self::value)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (&K, &mut V)> {
        self.arrange();
        self.entries.iter_mut().map(|(key, value)| (&*key, value))
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.arrange();
        self.entries.iter_mut().map(|(_, value)| value)
    }

    pub fn into_keys(self) -> IntoIter<K, V, K> {
        self.into_parts(|(key, _)| key)
    }

    pub fn into_values(self) -> IntoIter<K, V, V> {
        self.into_parts(|(_, value)| value)
    }

    pub fn retain(&mut self, mut keeps: impl FnMut(&K, &mut V) -> bool) {
        self.retain_dyn(&mut keeps);
    }

    fn retain_dyn(&mut self, keeps: &mut dyn FnMut(&K, &mut V) -> bool) {
        self.arrange();
        self.entries.retain_mut(|(key, value)| keeps(key, value));
        self.order.truncate(self.entries.len());
    }

    fn arrange(&mut self) {
        let entries = self.entries.as_mut_slice();
        self.order
            .arrange(&mut |left, right| entries.swap(left, right));
    }

    fn parts<'a, T>(&'a self, part: fn(&'a (K, V)) -> T) -> Iter<'a, K, V, T> {
        Iter {
            entries: self.entries.as_slice(),
            indices: self.order.indices(),
            part,
        }
    }

    fn into_parts<T>(mut self, part: fn((K, V)) -> T) -> IntoIter<K, V, T> {
        self.arrange();
        let entries = self.entries.into_iter();
        IntoIter { entries, part }
    }

    fn pair((key, value): &(K, V)) -> (&K, &V) {
        (key, value)
    }

    fn key((key, _): &(K, V)) -> &K {
        key
    }

    fn value((_, value): &(K, V)) -> &V {
        value
    }

    fn at(&self, rank: usize) -> &(K, V) {
        &self.entries.as_slice()[self.order.index(rank)]
    }

    fn value_at(&mut self, rank: usize) -> &mut V {
        &mut self.entries.as_mut_slice()[self.order.index(rank)].1
    }

    fn insert_at(&mut self, rank: usize, key: K, value: V) {
        self.order.insert(rank);
        self.entries.push((key, value));
    }
}

impl<K: Ord, V> SortedMap<K, V> {
    fn rank<Q: Ord + ?Sized>(&self, key: &Q) -> Result<usize, usize>
    where
        K: Borrow<Q>,
    {
        let entries = self.entries.as_slice();
        self.order.search(&|at| entries[at].0.borrow().cmp(key))
    }

    pub fn contains_key<Q: Ord + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.rank(key).is_ok()
    }

    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        Some(&self.at(self.rank(key).ok()?).1)
    }

    pub fn get_key_value<Q: Ord + ?Sized>(&self, key: &Q) -> Option<(&K, &V)>
    where
        K: Borrow<Q>,
    {
        Some(Self::pair(self.at(self.rank(key).ok()?)))
    }

    pub fn get_mut<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        Some(self.value_at(self.rank(key).ok()?))
    }

    pub fn remove<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        Some(self.remove_at(self.rank(key).ok()?).1)
    }

    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.rank(&key) {
            Ok(rank) => Some(mem::replace(self.value_at(rank), value)),
            Err(rank) => {
                self.insert_at(rank, key, value);
                None
            }
        }
    }

    pub fn entry(&mut self, key: K) -> Entry<'_, K, V> {
        let rank = self.rank(&key);
        Entry {
            map: self,
            key,
            rank,
        }
    }

    pub fn pop_first(&mut self) -> Option<(K, V)> {
        (!self.is_empty()).then(|| self.remove_at(0))
    }

    pub fn pop_last(&mut self) -> Option<(K, V)> {
        Some(self.remove_at(self.len().checked_sub(1)?))
    }

    pub fn range(&self, range: impl RangeBounds<K>) -> Iter<'_, K, V, (&K, &V)> {
        let before = |key| self.rank(key).unwrap_or_else(|rank| rank);
        let after = |key| self.rank(key).map_or_else(|rank| rank, |rank| rank + 1);
        let start = match range.start_bound() {
            Bound::Included(key) => before(key),
            Bound::Excluded(key) => after(key),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(key) => after(key),
            Bound::Excluded(key) => before(key),
            Bound::Unbounded => self.len(),
        };
        let indices = &self.order.indices()[start..end];
        Iter {
            indices,
            ..self.iter()
        }
    }

    fn remove_at(&mut self, rank: usize) -> (K, V) {
        let last_pushed = &self.entries.as_slice()[self.len() - 1].0;
        let moved = self.rank(last_pushed).expect("every entry has a rank");
        self.entries.swap_remove(self.order.remove(rank, moved))
    }
}

/// Where a key is in a map, or would be.
pub struct Entry<'a, K, V> {
    map: &'a mut SortedMap<K, V>,
    key: K,
    rank: Result<usize, usize>,
}

impl<'a, K, V> Entry<'a, K, V> {
    pub fn or_insert_with_key(self, value: impl FnOnce(&K) -> V) -> &'a mut V {
        if let Err(rank) = self.rank {
            let value = value(&self.key);
            self.map.insert_at(rank, self.key, value);
        }
        let (Ok(rank) | Err(rank)) = self.rank;
        self.map.value_at(rank)
    }

    pub fn or_insert_with(self, value: impl FnOnce() -> V) -> &'a mut V {
        self.or_insert_with_key(|_| value())
    }

    pub fn or_insert(self, value: V) -> &'a mut V {
        self.or_insert_with_key(|_| value)
    }

    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with_key(|_| V::default())
    }

    pub fn and_modify(self, change: impl FnOnce(&mut V)) -> Self {
        if let Ok(rank) = self.rank {
            change(self.map.value_at(rank));
        }
        self
    }
}

impl<K, V> Default for SortedMap<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: fmt::Debug, V: fmt::Debug> fmt::Debug for SortedMap<K, V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_map().entries(self).finish()
    }
}

impl<K: PartialEq, V: PartialEq> PartialEq for SortedMap<K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && (0..self.len()).all(|rank| self.at(rank) == other.at(rank))
    }
}

impl<K: Eq, V: Eq> Eq for SortedMap<K, V> {}

impl<K: Ord, V: Ord> Ord for SortedMap<K, V> {
    fn cmp(&self, other: &Self) -> Ordering {
        for rank in 0..self.len().min(other.len()) {
            match self.at(rank).cmp(other.at(rank)) {
                Ordering::Equal => {}
                decided => return decided,
            }
        }
        self.len().cmp(&other.len())
    }
}

impl<K: Ord, V: Ord> PartialOrd for SortedMap<K, V> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<K: Ord + Borrow<Q>, Q: Ord + ?Sized, V> Index<&Q> for SortedMap<K, V> {
    type Output = V;

    #[track_caller]
    fn index(&self, key: &Q) -> &V {
        &self.at(self.rank(key).expect("the key is in the map")).1
    }
}

impl<K: Ord, V> Extend<(K, V)> for SortedMap<K, V> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }
}

impl<K: Ord, V> FromIterator<(K, V)> for SortedMap<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::new();
        map.extend(entries);
        map
    }
}

impl<K: Ord, V, const N: usize> From<[(K, V); N]> for SortedMap<K, V> {
    fn from(entries: [(K, V); N]) -> Self {
        Self::from_iter(entries)
    }
}

impl<K, V> IntoIterator for SortedMap<K, V> {
    type Item = (K, V);
    type IntoIter = IntoIter<K, V, (K, V)>;

    fn into_iter(self) -> Self::IntoIter {
        self.into_parts(std::convert::identity)
    }
}

impl<'a, K, V> IntoIterator for &'a SortedMap<K, V> {
    type Item = (&'a K, &'a V);
    type IntoIter = Iter<'a, K, V, Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
