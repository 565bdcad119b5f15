//! Shortens the arms of a `match`.

use crate::rust::tidy::effects::is_constant;
use crate::rust::tree::{Arm, Block, Expr, Stmt};

/// Writes `1 | 2 | 3` as `1..=3`.
pub fn join_numbers(body: &mut Block) {
    body.rewrite(&mut |expr| {
        let Expr::Match(_, arms) = expr else {
            return;
        };
        for Arm { patterns, .. } in arms {
            if let [first, _, .., last] = &patterns[..]
                && (1..patterns.len()).all(|at| follows(&patterns[at - 1], &patterns[at]))
            {
                *patterns = vec![Expr::Range {
                    start: Some(Box::new(first.clone())),
                    end: Some(Box::new(last.clone())),
                    inclusive: true,
                }];
            }
        }
    });
}

fn follows(previous: &Expr, next: &Expr) -> bool {
    match (previous, next) {
        (Expr::Int { value, .. }, Expr::Int { value: next, .. }) => {
            value.checked_add(1) == Some(*next)
        }
        _ => false,
    }
}

/// Lets a `match` that only sets variables read as a table: `A => (x, y) = (1, 2),`.
pub fn assign_together(body: &mut Block) {
    body.rewrite(&mut |expr| {
        let Expr::Match(_, arms) = expr else {
            return;
        };
        for arm in arms {
            if let [
                Stmt::Assign(one @ Expr::Variable(_), first),
                Stmt::Assign(other @ Expr::Variable(_), second),
            ] = &arm.body.statements[..]
                && (one != other && is_constant(first) && is_constant(second))
            {
                let pair = |a: &Expr, b: &Expr| Expr::Tuple(vec![a.clone(), b.clone()]);
                arm.body.statements = vec![Stmt::Assign(pair(one, other), pair(first, second))];
            }
        }
    });
}
