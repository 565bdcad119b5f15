//! Coalesces bounds checks: one serves all the accesses at fixed distances from a moving position.
//!
//! `a[i]`, `a[i + 1]` and `a[i + 2]` cost three checks, and `a[i..i + 8]` two. After one
//! `offsets::assert_in` LLVM drops them all. It covers only elements between two that straight-line
//! code is certain to use, so it fails only where that code would have panicked.

use super::accesses::{self, IndexType, Window};
use super::{length_of, number};
use crate::rust::syntax::call;
use crate::rust::tree::*;

pub fn check_once(function: &mut Function) {
    let mut counters = Vec::new();
    function.body.walk(&mut |expr| {
        if let Expr::For(_, counter, ..) = expr {
            counters.push(*counter);
        }
    });
    let mut pass = Pass {
        variables: &function.variables,
        parameters: &function.parameters,
        counters,
    };
    // A function of one statement is likely to be inlined into a loop.
    let code = function.body.statements.iter().filter(|it| it.is_code());
    let is_hot = code.count() + usize::from(function.body.tail.is_some()) == 1;
    pass.block(&mut function.body, is_hot);
}

struct Pass<'f> {
    variables: &'f [Variable],
    parameters: &'f [VarId],
    counters: Vec<VarId>,
}

impl Pass<'_> {
    fn block(&mut self, block: &mut Block, is_hot: bool) {
        block.operands_mut(&mut |operand| self.nested(operand, is_hot));
        let mut windows = accesses::windows_of(block, self.variables);
        windows.retain(|it| self.is_worthwhile(it, is_hot) && self.can_be_measured(it, block));
        windows.sort_by_key(|window| window.statement);
        for window in windows.into_iter().rev() {
            let at = Stmt::start_of_heading(&block.statements[..window.statement]);
            block.statements.insert(at, Stmt::Expr(assertion(window)));
        }
    }

    fn nested(&mut self, expr: &mut Expr, is_hot: bool) {
        let is_hot = is_hot || expr.is_loop();
        expr.operands_mut(&mut |operand| self.nested(operand, is_hot));
        expr.blocks_mut(&mut |block| self.block(block, is_hot));
    }

    /// An assertion is a line to read, so it has to save something.
    fn is_worthwhile(&self, window: &Window, is_hot: bool) -> bool {
        // LLVM knows the range of a counter, and often needs no help.
        let is_counted = window.index.any(
            &mut |it| matches!(it, Expr::Variable(variable) if self.counters.contains(variable)),
        );
        let is_cheap = is_hot && !is_counted && window.ty == IndexType::Usize;
        window.checks >= if is_cheap { 2 } else { 4 }
    }

    /// The slice may be lent to another variable until the middle of its first statement.
    fn can_be_measured(&self, window: &Window, block: &Block) -> bool {
        let mut may_hold_borrow = |expr: &Expr| {
            let Expr::Variable(id) = expr else {
                return false;
            };
            let Variable { ty, mutable, .. } = &self.variables[id.0 as usize];
            (*mutable || !self.parameters.contains(id))
                && borrows(ty)
                && !window.slice.any(&mut |it| it == expr)
        };
        let mut is_lent = false;
        let mut search = |operand: &Expr| is_lent |= operand.any(&mut may_hold_borrow);
        match block.statements.get(window.statement) {
            Some(statement) => statement.operands(&mut search),
            None => block.tail.iter().for_each(|tail| search(tail)),
        }
        !is_lent
    }
}

fn borrows(ty: &Ty) -> bool {
    match ty {
        Ty::Reference { .. } => true,
        Ty::Named(name, parts) => name.starts_with('\'') || parts.iter().any(borrows),
        Ty::Tuple(parts) => parts.iter().any(borrows),
        Ty::Array(inner, _) | Ty::Slice(inner) => borrows(inner),
        Ty::Closure(_) | Ty::RawPointer(_) => false,
    }
}

fn assertion(window: Window) -> Expr {
    let distance = |constant: i64| {
        let distance = constant - window.origin;
        let size = Box::new(number(distance.unsigned_abs().into()));
        Some(match distance < 0 {
            true => Box::new(Expr::Unary(UnaryOp::Negate, size)),
            false => size,
        })
    };
    let distances = Expr::Range {
        start: distance(window.start),
        end: distance(window.end),
        inclusive: false,
    };
    let name = match window.ty {
        IndexType::Usize => "offsets::assert_in",
        IndexType::I32 => "offsets::assert_in_i32",
    };
    call(name, vec![length_of(window.slice), window.index, distances]).impure()
}
