//! The oracle is `std`.

#![expect(clippy::disallowed_types, clippy::disallowed_methods)]

use std::collections::BTreeMap;

use super::{SortedMap, sort, sort_by_key};

/// The same on every run.
fn numbers_below(limit: u64) -> impl FnMut() -> u64 {
    let mut state = limit;
    move || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1);
        (state >> 33) % limit
    }
}

#[test]
fn a_map_does_what_a_btree_map_does() {
    let (mut operations, mut keys) = (numbers_below(24), numbers_below(40));
    let (mut ours, mut theirs) = (SortedMap::new(), BTreeMap::new());
    for step in 0..5_000_u64 {
        let (ours_before, theirs_before) = (ours.clone(), theirs.clone());
        let key = keys();
        match operations() {
            0..4 => assert_eq!(ours.remove(&key), theirs.remove(&key)),
            4 => assert_eq!(ours.pop_first(), theirs.pop_first()),
            5 => assert_eq!(ours.pop_last(), theirs.pop_last()),
            6 => assert!(ours.iter_mut().eq(theirs.iter_mut())),
            7 => {
                ours.retain(|it, _| it % 13 != key);
                theirs.retain(|it, _| it % 13 != key);
            }
            8..14 => assert_eq!(
                ours.entry(key).and_modify(|it| *it += 1).or_insert(step),
                theirs.entry(key).and_modify(|it| *it += 1).or_insert(step)
            ),
            _ => assert_eq!(ours.insert(key, step), theirs.insert(key, step)),
        }
        let key = keys();
        assert_eq!(ours.get(&key), theirs.get(&key));
        assert!(ours.iter().eq(&theirs));
        assert!(ours.range(..=key).rev().eq(theirs.range(..=key).rev()));
        assert!(ours.range(key..key + 5).eq(theirs.range(key..key + 5)));
        assert_eq!(ours.cmp(&ours_before), theirs.cmp(&theirs_before));
        assert_eq!(ours == ours_before, theirs == theirs_before);
        assert!(ours_before.into_iter().eq(theirs_before));
    }
}

#[test]
fn sorts_are_stable() {
    let mut numbers = numbers_below(100);
    for length in 0..60 {
        let mut ours: Vec<u64> = (0..length).map(|_| numbers()).collect();
        let mut theirs = ours.clone();
        sort_by_key(&mut ours, |it| it % 7);
        theirs.sort_by_key(|it| it % 7);
        assert_eq!(ours, theirs);
        sort(&mut ours);
        theirs.sort();
        assert_eq!(ours, theirs);
    }
}
