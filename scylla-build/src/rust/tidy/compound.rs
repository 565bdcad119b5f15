//! Turns `x = x + e` into `x += e`.

use super::edit::take;
use super::effects::{count_mentions, has_call, is_pure};
use super::types::gives_bool;
use crate::rust::tree::{Block, Expr, Stmt};

pub fn introduce(body: &mut Block) {
    body.rewrite_blocks(&mut |block| {
        for statement in &mut block.statements {
            if let Stmt::Assign(place, Expr::Binary(operator, left, right)) = statement
                && !gives_bool(*operator)
                && *place == **left
                && is_pure(place)
                && leaves_alone(right, place)
            {
                *statement = Stmt::CompoundAssign(*operator, take(place), take(right));
            }
        }
    });
}

/// `x += e` reads `x` after evaluating `e`, where `x + e` read it before.
fn leaves_alone(value: &Expr, place: &Expr) -> bool {
    let mut is_shared = |expr: &Expr| matches!(expr, Expr::Variable(variable) if count_mentions(value, *variable) > 0);
    is_pure(value) || !has_call(place) && !place.any(&mut is_shared)
}
