//! Keeps a function's blocks as shallow as rustc's stack needs them.

use super::{Labels, goto};
use crate::clang::DEEPEST_NESTING;

use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::*;

/// How many arms of an `else if` may open a block in close succession before the chain is written flat.
const MOST_STEPS: usize = 24;

/// A condition that needs statements of its own nests the rest of its `else if` in a block. A long
/// chain of those becomes one block that each arm leaves.
pub fn flatten_chains(block: &mut Block, labels: &mut Labels) {
    for statement in block {
        let links = chain(statement).take(4 * MOST_STEPS);
        if links.filter(|rest| rest.len() > 1).count() > MOST_STEPS {
            let (label, span) = (labels.fresh(), statement.span);
            let first = std::mem::replace(statement, goto(label, span));
            statement.kind = StmtKind::Labelled(label, flattened(first, label));
        }
        statement.blocks_mut(&mut |inner| flatten_chains(inner, labels));
    }
}

/// The `else` of each link.
fn chain(statement: &Stmt) -> impl Iterator<Item = &Block> {
    fn otherwise(statement: &Stmt) -> Option<&Block> {
        match &statement.kind {
            StmtKind::If(_, _, otherwise) => Some(otherwise),
            _ => None,
        }
    }
    std::iter::successors(otherwise(statement), |rest| otherwise(rest.last()?))
}

fn flattened(first: Stmt, label: Label) -> Block {
    let mut flat = vec![first];
    while let Some(Stmt {
        kind: StmtKind::If(_, then, otherwise),
        span,
        ..
    }) = flat.last_mut()
        && !otherwise.is_empty()
    {
        if completes(then) {
            then.push(goto(label, *span));
        }
        let rest = std::mem::take(otherwise);
        flat.extend(rest);
    }
    flat
}

fn is_else_if(otherwise: &Block) -> bool {
    matches!(&otherwise[..], [only] if matches!(only.kind, StmtKind::If(..)))
}

/// Each target of a jump may have opened a block.
pub fn check_nesting(body: &Block) -> Lowered<()> {
    let mut pending = vec![(body, 0)];
    while let Some((block, depth)) = pending.pop() {
        for statement in block {
            if depth > DEEPEST_NESTING {
                let what = format!("jumps that need more than {DEEPEST_NESTING} levels of nesting");
                return unsupported(statement.span, &what);
            }
            match &statement.kind {
                StmtKind::If(_, then, otherwise) if is_else_if(otherwise) => {
                    pending.extend([(then, depth + 1), (otherwise, depth)])
                }
                _ => statement.blocks(&mut |inner| pending.push((inner, depth + 1))),
            }
        }
    }
    Ok(())
}
