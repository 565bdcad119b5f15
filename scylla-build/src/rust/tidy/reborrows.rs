//! Passes on a reference as it is, where borrowing through it again would add nothing.

use std::collections::BTreeMap;

use super::edit::take;
use super::types::Types;
use crate::rust::tree::{Block, Expr, Stmt, Ty, UnaryOp, VarId};

pub fn remove(body: &mut Block, types: &Types) {
    body.rewrite(&mut |expr| match expr {
        // A parameter of a known type reborrows for itself.
        Expr::Call(call) if types.declarations.is_plain_function(&call.name) => {
            for argument in &mut call.arguments {
                if let Some((reference, _)) = reborrowed(argument, types) {
                    *argument = take(reference);
                }
            }
        }
        _ => {
            if let Some((reference, false)) = reborrowed(expr, types) {
                *expr = take(reference);
            }
        }
    });
    let mut uses = LastUses::default();
    uses.block(body);
    if !uses.lending.is_empty() {
        body.rewrite(&mut |expr| {
            let address = std::ptr::from_ref(expr);
            if let Expr::Method(option, ..) = expr
                && let Expr::Variable(variable) = **option
                && uses.lending.get(&variable) == Some(&address)
                && holds_unique_reference(types.declared(variable))
            {
                *expr = take(option);
            }
        });
    }
}

/// The `x` in `&*x` or `&mut *x` if it is a reference, and whether that is a mutable one.
fn reborrowed<'e>(expr: &'e mut Expr, types: &Types) -> Option<(&'e mut Expr, bool)> {
    let Expr::Borrow { place, .. } = expr else {
        return None;
    };
    let Expr::Unary(UnaryOp::Deref, reference) = &mut **place else {
        return None;
    };
    let mutable = match &**reference {
        Expr::Variable(variable) => match types.declared(*variable) {
            Ty::Reference { mutable, .. } => *mutable,
            _ => return None,
        },
        Expr::Method(option, _, call) if call.name == "unwrap" => match &**option {
            Expr::Method(_, _, view) if view.name == "as_deref" => false,
            _ => return None,
        },
        Expr::Call(call) if call.name == "core::slice::from_ref" => false,
        _ => return None,
    };
    Some((reference, mutable))
}

fn holds_unique_reference(ty: &Ty) -> bool {
    matches!(ty, Ty::Named(name, content)
        if name == "Option" && matches!(content[..], [Ty::Reference { mutable: true, .. }]))
}

/// Finds each `x.as_deref_mut()` after which `x` is never used, so that it may as well be moved.
#[derive(Default)]
struct LastUses {
    lending: BTreeMap<VarId, *const Expr>,
    /// How many loops are around the current statement, and around each `let`.
    loops: usize,
    loops_at_declaration: BTreeMap<VarId, usize>,
}

impl LastUses {
    fn block(&mut self, block: &Block) {
        for statement in &block.statements {
            statement.operands(&mut |operand| self.expr(operand));
            if let Stmt::Let { variable, .. } = statement {
                self.loops_at_declaration.insert(*variable, self.loops);
            }
        }
        block.tail.iter().for_each(|tail| self.expr(tail));
    }

    fn expr(&mut self, expr: &Expr) {
        let repeats = expr.is_loop();
        self.loops += usize::from(repeats);
        expr.operands(&mut |operand| self.expr(operand));
        expr.blocks(&mut |block| self.block(block));
        self.loops -= usize::from(repeats);
        match expr {
            Expr::Variable(variable) => drop(self.lending.remove(variable)),
            Expr::Method(option, _, call) if call.name == "as_deref_mut" => {
                if let Expr::Variable(variable) = **option
                    && self.loops == *self.loops_at_declaration.get(&variable).unwrap_or(&0)
                {
                    self.lending.insert(variable, expr);
                }
            }
            _ => {}
        }
    }
}
