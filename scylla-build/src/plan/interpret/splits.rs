//! Lends chunks of one array separately where their extents prove that they do not overlap.

use super::loans::{Group, Source};
use super::*;
use crate::analysis::{Relation, Uses};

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
        one.members[0].target.location == other.members[0].target.location
            && !one.uses(Uses::ANCHORED)
            && !other.uses(Uses::ANCHORED)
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
                            && self.are_related(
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
}
