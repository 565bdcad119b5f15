//! Runs of statements that read several fields of one struct, and write nothing in between.

use std::collections::BTreeSet;

use super::{Declare, heap, is_read, origin};
use crate::rust::syntax::*;

const STEPS: &[&str] = &["field"];

/// Fewer reads gain too little for the line that it takes.
const FEWEST_READS: usize = 3;

/// In statements. It keeps the search linear.
const LONGEST_RUN: usize = 32;

/// For the structs that the first statement reads outside its blocks.
pub fn share(statements: &mut [Stmt], declare: &mut Declare) {
    let mut pointers = BTreeSet::new();
    statements[0].operands(&mut |it| find_pointers(it, &mut pointers));
    let length = statements.len().min(LONGEST_RUN);
    for pointer in pointers {
        let mut each_read = |visit: &mut dyn FnMut(&mut Call)| {
            Run { pointer, visit }.statements(&mut statements[..length])
        };
        let mut count = 0;
        each_read(&mut |_| count += 1);
        if count >= FEWEST_READS {
            let fields = declare("at", pointer);
            each_read(&mut |read| read.arguments = vec![fields.clone()]);
        }
    }
}

fn find_pointers(expr: &Expr, pointers: &mut BTreeSet<VarId>) {
    if let Expr::Method(place, _, call) = expr
        && is_read(call)
    {
        pointers.extend(origin(place, STEPS));
    }
    expr.operands(&mut |it| find_pointers(it, pointers));
}

/// Visits the reads through a pointer that come before any change to it or to the heap. Each method
/// says whether there has still been none.
struct Run<'v> {
    pointer: VarId,
    visit: &'v mut dyn FnMut(&mut Call),
}

impl Run<'_> {
    fn statements(&mut self, statements: &mut [Stmt]) -> bool {
        statements.iter_mut().all(|statement| {
            let mut lasts = true;
            statement.operands_mut(&mut |it| lasts = lasts && self.expression(it));
            lasts
                && !matches!(statement, Stmt::Assign(Expr::Variable(it), _) if *it == self.pointer)
        })
    }

    fn expression(&mut self, expr: &mut Expr) -> bool {
        match expr {
            Expr::Method(place, _, call) if is_read(call) => {
                if origin(place, STEPS) == Some(self.pointer) {
                    (self.visit)(call);
                }
                return self.expression(place);
            }
            Expr::Borrow { place, .. } if **place == Expr::Variable(self.pointer) => return false,
            _ if *expr == heap() || expr.is_loop() => return false,
            _ => {}
        }
        let mut lasts = true;
        expr.operands_mut(&mut |it| lasts = lasts && self.expression(it));
        if lasts {
            // At most one of them runs.
            expr.blocks_mut(&mut |block| {
                lasts &= self.statements(&mut block.statements)
                    && (block.tail.as_mut()).is_none_or(|it| self.expression(it));
            });
        }
        lasts
    }
}
