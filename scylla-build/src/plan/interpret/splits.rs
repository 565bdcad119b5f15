//! Lends chunks of one array separately where their extents prove that they do not overlap.

use std::collections::{BTreeMap, BTreeSet};

use super::loans::{Group, Source, find_pair};
use crate::analysis::{Analysis, Relation};
use crate::minic::Expr;
use crate::plan::{Loan, Location, Split};

/// The arguments in a group that is lent from where they point.
fn chunk_arguments(group: &Group) -> Option<Vec<usize>> {
    let in_array = group.members[0].target.location.level().is_some();
    if !in_array || !matches!(group.loan, Loan::One(_) | Loan::Rest(_)) {
        return None;
    }
    let mut arguments = Vec::new();
    for member in &group.members {
        match member.source {
            Source::Argument(index) => arguments.push(index),
            Source::Slot(_) => return None,
        }
    }
    Some(arguments)
}

pub fn are_related(
    analysis: &Analysis,
    call: &Expr,
    one: &Group,
    other: &Group,
    relation: Relation,
) -> bool {
    let (Some(mine), Some(theirs)) = (chunk_arguments(one), chunk_arguments(other)) else {
        return false;
    };
    one.members[0].target.location == other.members[0].target.location
        && !one.is_anchored()
        && !other.is_anchored()
        && mine
            .iter()
            .all(|&first| analysis.relation(call, first, theirs[0]) == Some(relation))
}

/// How to cut each array that is lent more than once and written. Every writer is known to lie
/// before or after each other chunk; readers may overlap, so neighbouring ones share a piece.
pub fn splits(
    analysis: &Analysis,
    call: &Expr,
    groups: &[Group],
    written: &BTreeSet<usize>,
) -> Vec<Split> {
    let mut arrays: BTreeMap<&Location, Vec<usize>> = BTreeMap::new();
    for (root, group) in groups.iter().enumerate() {
        arrays.entry(group.memory()).or_default().push(root);
    }
    let mut splits = Vec::new();
    for roots in arrays.values() {
        if roots.len() == 1 || !roots.iter().any(|root| written.contains(root)) {
            continue;
        }
        let mut pieces: BTreeMap<(usize, bool), Vec<usize>> = BTreeMap::new();
        for &root in roots {
            let mut writers_before = 0;
            for other in roots {
                writers_before += usize::from(
                    written.contains(other)
                        && are_related(
                            analysis,
                            call,
                            &groups[*other],
                            &groups[root],
                            Relation::Before,
                        ),
                );
            }
            pieces
                .entry((writers_before, written.contains(&root)))
                .or_default()
                .push(root);
        }
        splits.push(Split {
            pieces: pieces.into_values().collect(),
        });
    }
    splits
}

/// Two groups that Rust cannot borrow at once.
pub fn find_clash(
    analysis: &Analysis,
    call: &Expr,
    groups: &[Group],
    written: &BTreeSet<usize>,
) -> Option<(usize, usize)> {
    let is_before = |one, other| are_related(analysis, call, one, other, Relation::Before);
    find_pair(groups, &|first, second| {
        let (one, other) = (&groups[first], &groups[second]);
        (written.contains(&first) || written.contains(&second))
            && (one.memory().overlaps(other.memory())
                && !is_before(one, other)
                && !is_before(other, one)
                || one.memory().shares_enum_with(other.memory()))
    })
}
