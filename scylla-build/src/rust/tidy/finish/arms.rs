//! Lets a `match` that only sets variables read as a table: `A => (x, y) = (1, 2),`.

use crate::rust::tidy::effects::is_constant;
use crate::rust::tree::{Block, Expr, Stmt};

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
