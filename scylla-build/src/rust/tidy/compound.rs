//! Turns `x = x + e` into `x += e`.

use super::edit::take;
use super::effects::{count_mentions, has_call, is_pure};
use super::scalars::gives_bool;
use crate::rust::tree::{BinaryOp, Block, Expr, Stmt};

pub fn introduce(body: &mut Block) {
    body.rewrite_blocks(&mut |block| {
        for statement in &mut block.statements {
            let Stmt::Assign(place, Expr::Binary(operator, left, right)) = statement else {
                continue;
            };
            let value = if *place == **left && !gives_bool(*operator) && leaves_alone(right, place)
            {
                right
            } else if *place == **right && commutes(*operator) {
                left
            } else {
                continue;
            };
            if is_pure(place) {
                *statement = Stmt::CompoundAssign(*operator, take(place), take(value));
            }
        }
    });
}

fn commutes(operator: BinaryOp) -> bool {
    use BinaryOp::{Add, BitAnd, BitOr, BitXor, Multiply};
    matches!(operator, Add | Multiply | BitAnd | BitOr | BitXor)
}

/// `x += e` reads `x` after evaluating `e`, where `x + e` read it before.
fn leaves_alone(value: &Expr, place: &Expr) -> bool {
    let mut is_shared = |expr: &Expr| matches!(expr, Expr::Variable(variable) if count_mentions(value, *variable) > 0);
    is_pure(value) || !has_call(place) && !place.any(&mut is_shared)
}
