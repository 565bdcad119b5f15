//! Lends chunks of one array separately where their extents prove that they do not overlap.

use super::loans::{Group, Source};
use super::*;
use crate::analysis::{Relation, Uses};

/// The arguments in a group that is lent from where they point.
fn chunk_arguments(group: &Group) -> Option<Vec<usize>> {
    let argument = |source: &Source| match source {
        Source::Argument(index) => Some(*index),
        Source::Slot(_) => None,
    };
    let narrowed = matches!(group.loan, Loan::One(_) | Loan::Rest(_));
    let in_array = group.members[0].target.location.level().is_some();
    (narrowed && in_array).then(|| {
        group
            .members
            .iter()
            .map(|it| argument(&it.source))
            .collect()
    })?
}

impl Interpreter<'_, '_> {
    pub(super) fn are_related(
        &self,
        call: &Expr,
        one: &Group,
        other: &Group,
        relation: Relation,
    ) -> bool {
        let (Some(mine), Some(theirs)) = (chunk_arguments(one), chunk_arguments(other)) else {
            return false;
        };
        let anchored = |group: &Group| group.members.iter().any(|it| it.uses.any(Uses::ANCHORED));
        one.members[0].target.location == other.members[0].target.location
            && !anchored(one)
            && !anchored(other)
            && mine
                .iter()
                .all(|&first| self.analysis.relation(call, first, theirs[0]) == Some(relation))
    }

    /// How to cut each array that is lent more than once and written. Every writer is known to lie
    /// before or after each other chunk; readers may overlap, so neighbouring ones share a piece.
    pub(super) fn splits(
        &self,
        call: &Expr,
        groups: &[Group],
        written: &SortedSet<usize>,
    ) -> Vec<Split> {
        let mut arrays: SortedMap<&Location, Vec<usize>> = SortedMap::new();
        for (root, group) in groups.iter().enumerate() {
            arrays.entry(group.memory()).or_default().push(root);
        }
        let mut splits = Vec::new();
        for roots in arrays.into_values().filter(|roots| roots.len() > 1) {
            let writers: Vec<_> = roots.iter().filter(|root| written.contains(root)).collect();
            let mut pieces: SortedMap<(usize, bool), Vec<usize>> = SortedMap::new();
            for &root in &roots {
                let before = |writer: &&&usize| {
                    self.are_related(call, &groups[***writer], &groups[root], Relation::Before)
                };
                let rank = (
                    writers.iter().filter(before).count(),
                    written.contains(&root),
                );
                pieces.entry(rank).or_default().push(root);
            }
            if !writers.is_empty() {
                splits.push(Split {
                    pieces: pieces.into_values().collect(),
                });
            }
        }
        splits
    }
}
