//! Passes on a reference as it is, where borrowing through it again would add nothing.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::edit::take;
use super::effects::mention_counts;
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
    let mut remaining = mention_counts(body);
    remaining.retain(|&variable, _| holds_unique_reference(types.declared(variable)));
    if !remaining.is_empty() {
        let mut last_uses = LastUses {
            remaining,
            loops: 0,
            loops_at_declaration: BTreeMap::new(),
        };
        last_uses.block(body);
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

/// Moves `x` in place of each `x.as_deref_mut()` after which it is never used.
struct LastUses {
    /// How many mentions of each optional `&mut` are still to come.
    remaining: FxHashMap<VarId, usize>,
    /// How many loops are around the current statement, and around each `let`.
    loops: usize,
    loops_at_declaration: BTreeMap<VarId, usize>,
}

impl LastUses {
    fn block(&mut self, block: &mut Block) {
        for statement in &mut block.statements {
            statement.operands_mut(&mut |operand| self.expr(operand));
            if let Stmt::Let { variable, .. } = statement {
                self.loops_at_declaration.insert(*variable, self.loops);
            }
        }
        block.tail.iter_mut().for_each(|tail| self.expr(tail));
    }

    fn expr(&mut self, expr: &mut Expr) {
        let repeats = expr.is_loop();
        self.loops += usize::from(repeats);
        expr.operands_mut(&mut |operand| self.expr(operand));
        expr.blocks_mut(&mut |block| self.block(block));
        self.loops -= usize::from(repeats);
        match expr {
            Expr::Variable(variable) => {
                self.remaining.entry(*variable).and_modify(|it| *it -= 1);
            }
            Expr::Method(option, _, call) if call.name == "as_deref_mut" => {
                if let Expr::Variable(variable) = **option
                    && self.remaining.get(&variable) == Some(&0)
                    && self.loops == *self.loops_at_declaration.get(&variable).unwrap_or(&0)
                {
                    *expr = take(option);
                }
            }
            _ => {}
        }
    }
}
