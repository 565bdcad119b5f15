//! Split trees: borrowing several chunks of one array for the same call.

use std::collections::BTreeSet;

use super::Frame;
use super::offsets::Offset;
use super::positions::Position;
use crate::plan::{Form, Loan, Split};
use crate::rust::generate::code::Emit;
use crate::rust::syntax::*;

impl Frame<'_, '_> {
    /// Emits the cuts, and gives the place of each root that they provide.
    pub(super) fn split(
        &mut self,
        split: &Split,
        loans: &[Loan],
        written: &BTreeSet<usize>,
        positions: &[Option<Position>],
    ) -> Vec<(usize, Expr)> {
        let position = |root: usize| match loans[root] {
            Loan::One(index) | Loan::Rest(index) => positions[index].clone(),
            _ => None,
        };
        let mut pieces = Vec::new();
        let mut whole = None;
        for roots in &split.pieces {
            let mut starts = Vec::new();
            for (root, position) in roots
                .iter()
                .filter_map(|&root| Some((root, position(root)?)))
            {
                let element = self.types.ty_in(position.location.ty(), &Form::Offset);
                let (run, at) = self.run(position, true);
                whole.get_or_insert((run, reference(slice_of(element), true)));
                starts.push((root, at));
            }
            pieces.push(starts);
        }
        let Some((mut rest, ty)) = whole else {
            return Vec::new();
        };
        let mut places = Vec::new();
        // From the right, so that every cut counts from the start of the array.
        while let Some(starts) = pieces.pop() {
            let (mut piece, mut start) = (rest.clone(), Offset::default());
            if !pieces.is_empty() {
                start = lowest(starts.iter().map(|(_, at)| at.clone()).collect());
                let halves =
                    ["left", "right"].map(|name| self.variable(name, ty.clone(), Start::Unset));
                let cut = place_method(rest, true, "split_at_mut", vec![start.clone().index()]);
                self.push(Stmt::LetTuple(halves.into(), cut));
                [rest, piece] = halves.map(|half| deref(Expr::Variable(half)));
            }
            for (root, at) in starts {
                let at = at.plus(start.clone().negated());
                places.push((
                    root,
                    match loans[root] {
                        Loan::One(_) => index(piece.clone(), at.index()),
                        _ => self.part(piece.clone(), at, None, written.contains(&root)),
                    },
                ));
            }
        }
        places
    }
}

fn lowest(offsets: Vec<Offset>) -> Offset {
    let lower = |one: Offset, other: Offset| match one
        .clone()
        .plus(other.clone().negated())
        .as_constant()
    {
        Some(..=0) => one,
        Some(_) => other,
        None => Offset::term(method(one.index(), "min", vec![other.index()]), false),
    };
    offsets.into_iter().reduce(lower).unwrap_or_default()
}
