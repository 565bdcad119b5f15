//! Lets blocks give their values: `let x = if …`, and a tail in place of a final `return`.

use super::edit::{keep, take};
use super::effects::{block_diverges, count_mentions};
use crate::rust::tree::{Block, Expr, Stmt, VarId};

/// The kind of statement that ends a branch by delivering its value.
#[derive(Clone, Copy)]
enum Delivery {
    Return,
    Assign(VarId),
}

pub fn introduce(body: &mut Block) {
    body.rewrite_blocks(&mut |block| block.replace_each(initialise_by_branches));
    if count_deliveries(body, Delivery::Return).is_some_and(|count| count > 0) {
        deliver_by_tail(body, Delivery::Return);
    }
}

fn initialise_by_branches(statement: &mut Stmt, list: &mut Vec<Stmt>) {
    if let Stmt::Expr(branches @ (Expr::If(..) | Expr::Match(..))) = statement {
        for position in (0..list.len()).rev() {
            let Stmt::Let {
                variable, value, ..
            } = &mut list[position]
            else {
                break;
            };
            let delivery = Delivery::Assign(*variable);
            if value.is_some() {
                break;
            }
            if count_in_branches(branches, delivery)
                .is_some_and(|count| count > 0 && count == count_mentions(branches, *variable))
            {
                branches.blocks_mut(&mut |block| deliver_by_tail(block, delivery));
                *value = Some(take(branches));
                return list[position..].rotate_left(1);
            }
        }
    }
    keep(statement, list);
}

fn delivers(statement: &Stmt, delivery: Delivery) -> bool {
    match (statement, delivery) {
        (Stmt::Expr(Expr::Return(Some(_))), Delivery::Return) => true,
        (Stmt::Assign(Expr::Variable(place), _), Delivery::Assign(variable)) => *place == variable,
        _ => false,
    }
}

/// How many deliveries end the block, if it has no other way to finish.
fn count_deliveries(block: &Block, delivery: Delivery) -> Option<usize> {
    match block.last_statement()? {
        last if delivers(last, delivery) => Some(1),
        Stmt::Expr(last @ (Expr::If(..) | Expr::Match(..))) => count_in_branches(last, delivery),
        _ => block_diverges(block).then_some(0),
    }
}

fn count_in_branches(branches: &Expr, delivery: Delivery) -> Option<usize> {
    let mut total = (!matches!(branches, Expr::If(_, _, None))).then_some(0);
    branches.blocks(&mut |block| {
        total = total.and_then(|total| Some(total + count_deliveries(block, delivery)?));
    });
    total
}

fn deliver_by_tail(block: &mut Block, delivery: Delivery) {
    let Some(position) = block.last_code() else {
        return;
    };
    let last = &mut block.statements[position];
    let is_delivery = delivers(last, delivery);
    let value = match last {
        Stmt::Expr(Expr::Return(Some(value))) if is_delivery => take(value),
        Stmt::Assign(_, value) if is_delivery => take(value),
        Stmt::Expr(branches @ (Expr::If(..) | Expr::Match(..))) => {
            branches.blocks_mut(&mut |block| deliver_by_tail(block, delivery));
            take(branches)
        }
        _ => return,
    };
    block.remove(position);
    block.tail = Some(Box::new(value));
    inline_result(block);
}

/// Turns `let x = e; x` into `e`.
fn inline_result(block: &mut Block) {
    while let Some(tail) = &mut block.tail
        && let Some(position) = block.statements.iter().rposition(Stmt::is_code)
        && let Stmt::Let {
            variable,
            value: Some(value),
            ..
        } = &mut block.statements[position]
        && **tail == Expr::Variable(*variable)
    {
        **tail = take(value);
        block.remove(position);
    }
}
