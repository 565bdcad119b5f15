//! Writes a labelled block as `if` and `else` where a few early exits are all that it is for.

use super::control::tidy;
use super::syntax::*;
use crate::minic::*;

/// Each exit costs a level of indentation, so a block with more reads better as it is.
const MOST_EXITS: u32 = 3;

pub fn nest_early_exits(folder: Folder, function: &mut Function) {
    let breaks = break_counts(&function.body);
    let mut changed = false;
    walk_statements_mut(&mut function.body, &mut |stmt| {
        if let StmtKind::Labelled(label, body) = &mut stmt.kind
            && let Some(&count @ ..=MOST_EXITS) = breaks.get(label)
            && nestable_exits(body, *label) == count
        {
            nest(body, *label);
            changed = true;
        }
    });
    if changed {
        tidy(folder, function);
    }
}

fn ends_in_jump(block: &[Stmt]) -> bool {
    last_code(block).is_some_and(|last| is_jump(&block[last]))
}

fn ends_in_break(block: &[Stmt], label: Label) -> bool {
    last_code(block)
        .is_some_and(|last| matches!(block[last].kind, StmtKind::Break(to) if to == label))
}

/// The first `if` with a branch that ends by leaving the labelled block.
fn first_exit(block: &[Stmt], label: Label) -> Option<usize> {
    block.iter().position(|stmt| {
        matches!(&stmt.kind, StmtKind::If(_, then, otherwise)
            if ends_in_break(then, label) && !ends_in_jump(otherwise))
    })
}

/// How many breaks `nest` would put last on their paths.
fn nestable_exits(block: &[Stmt], label: Label) -> u32 {
    let Some(index) = first_exit(block, label) else {
        return 0;
    };
    let StmtKind::If(_, then, otherwise) = &block[index].kind else {
        return 0;
    };
    1 + nestable_exits(then, label)
        + nestable_exits(otherwise, label)
        + nestable_exits(&block[index + 1..], label)
}

/// Moves what follows each exit into the other branch, which leaves the breaks with nothing to do.
fn nest(block: &mut Block, label: Label) {
    let Some(index) = first_exit(block, label) else {
        return;
    };
    let mut rest = block.split_off(index + 1);
    if let StmtKind::If(_, then, otherwise) = &mut block[index].kind {
        otherwise.append(&mut rest);
        nest(then, label);
        nest(otherwise, label);
    }
}
