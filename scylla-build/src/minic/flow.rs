//! Where control can go.

use std::collections::BTreeSet;

use super::{Label, LoopKind, Stmt, StmtKind, walk_statements};

/// Whether control can run off the end of a block, if every condition can go either way.
pub fn completes(block: &[Stmt]) -> bool {
    reaches_end(block, &mut BTreeSet::new())
}

fn reaches_end(block: &[Stmt], left: &mut BTreeSet<Label>) -> bool {
    block.iter().all(|stmt| {
        let mut any_block_ends = false;
        stmt.blocks(&mut |inner| any_block_ends |= reaches_end(inner, left));
        match &stmt.kind {
            StmtKind::Break(label) => {
                left.insert(*label);
                false
            }
            StmtKind::Continue(_) | StmtKind::Return(_) | StmtKind::Stop(_) => false,
            StmtKind::If(..) | StmtKind::Match { .. } => any_block_ends,
            StmtKind::Labelled(label, _) => any_block_ends || left.contains(label),
            StmtKind::Loop(label, LoopKind::Forever, _) => left.contains(label),
            _ => true,
        }
    })
}

/// A number above that of every label in the block.
pub fn first_unused_label(block: &[Stmt]) -> u32 {
    let mut unused = 0;
    walk_statements(block, &mut |stmt| {
        if let StmtKind::Loop(label, ..) | StmtKind::Labelled(label, _) = stmt.kind {
            unused = unused.max(label.0 + 1);
        }
    });
    unused
}
