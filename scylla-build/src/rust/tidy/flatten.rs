//! Moves the statements of a block expression in front of the statement that holds it.

use std::collections::BTreeSet;

use super::edit::{keep, splice, take};
use super::effects::has_statements;
use super::fold::not;
use super::scalars::is_scalar;
use super::types::Types;
use crate::rust::syntax::block_of;
use crate::rust::tree::{BinaryOp, Block, Expr, Receiver, Stmt, UnaryOp, VarId};

pub fn blocks(body: &mut Block, types: &Types) {
    body.rewrite_blocks(&mut |block| {
        block.replace_each(|statement, list| {
            if let Stmt::Expr(expr) = statement {
                open_condition(expr, types);
            }
            let mut hoister = Hoister::new(types, list);
            statement.operands_mut(&mut |operand| hoister.visit(operand));
            keep(statement, list);
        });
        if let Some(tail) = &mut block.tail {
            Hoister::new(types, &mut block.statements).visit(tail);
        }
    });
}

/// Turns `while { a; c } { b }` into `loop { a; if !c { break } b }`.
fn open_condition(expr: &mut Expr, types: &Types) {
    let Expr::While(label, condition, body) = expr else {
        return;
    };
    if let Expr::Let(..) = **condition {
        return;
    }
    let mut statements = Vec::new();
    Hoister::new(types, &mut statements).visit(condition);
    if statements.is_empty() {
        return;
    }
    let leave = block_of(vec![Stmt::Expr(Expr::Break(label.clone()))]);
    let test = Expr::If(Box::new(not(take(condition))), leave, None);
    statements.push(Stmt::Expr(test));
    splice(body, &mut statements);
    *expr = Expr::Loop(label.take(), block_of(statements));
}

/// Whether it works on a block's copy of a place, and without the braces would work on the place.
fn copies_base(expr: &Expr) -> bool {
    let (Expr::Borrow { place: base, .. }
    | Expr::Field(base, _)
    | Expr::Index(base, _)
    | Expr::Method(base, Receiver::Mutable, _)) = expr
    else {
        return false;
    };
    let mut value = &**base;
    while let Expr::Block(
        _,
        Block {
            tail: Some(tail), ..
        },
    ) = value
    {
        value = tail;
    }
    base.is_block_like()
        && matches!(
            value,
            Expr::Variable(_) | Expr::Field(..) | Expr::Index(..) | Expr::Unary(UnaryOp::Deref, _)
        )
}

/// Follows one statement in the order of its evaluation.
struct Hoister<'a> {
    types: &'a Types<'a>,
    hoisted: &'a mut Vec<Stmt>,
    /// The variables read so far, which hoisted statements would overtake.
    read: Vec<VarId>,
    /// Something has been evaluated that nothing may overtake.
    blocked: bool,
}

impl<'a> Hoister<'a> {
    fn new(types: &'a Types<'a>, hoisted: &'a mut Vec<Stmt>) -> Self {
        Hoister {
            types,
            hoisted,
            read: Vec::new(),
            blocked: false,
        }
    }

    fn visit(&mut self, expr: &mut Expr) {
        let is_plain = !has_statements(expr);
        match expr {
            Expr::Block(None, block) if block.tail.is_some() => {
                if is_plain || self.may_overtake(block) {
                    splice(block, self.hoisted);
                    if let Some(tail) = block.tail.take() {
                        *expr = *tail;
                    }
                    self.visit(expr);
                } else {
                    self.blocked = true;
                }
            }
            Expr::Variable(variable) => self.read.push(*variable),
            Expr::Binary(BinaryOp::And | BinaryOp::Or, left, right) => {
                self.visit(left);
                self.blocked = true;
                self.visit(right);
            }
            // A loop repeats its condition, and a macro need not evaluate its arguments.
            Expr::While(..) | Expr::Macro(..) => {
                self.blocked = true;
                expr.operands_mut(&mut |operand| self.visit(operand));
            }
            _ if copies_base(expr) => {
                self.blocked = true;
                let mut is_base = true;
                expr.operands_mut(&mut |operand| {
                    if !std::mem::take(&mut is_base) {
                        self.visit(operand);
                    }
                });
            }
            _ => {
                expr.operands_mut(&mut |operand| self.visit(operand));
                self.blocked |= match expr {
                    Expr::Method(_, _, call) => !(call.pure && call.name.starts_with("wrapping_")),
                    Expr::Call(_) | Expr::Break(_) | Expr::Continue(_) | Expr::Return(_) => true,
                    _ => expr.is_block_like(),
                };
            }
        }
    }

    /// Whether the block's statements leave alone all that has been read.
    fn may_overtake(&self, block: &Block) -> bool {
        if self.blocked || self.read.is_empty() {
            return !self.blocked;
        }
        let changed = self.possibly_changed(block);
        !self.read.iter().any(|variable| changed.contains(variable))
    }

    fn possibly_changed(&self, block: &Block) -> BTreeSet<VarId> {
        let mut changed = BTreeSet::new();
        let mut blocks = vec![block];
        block.walk(&mut |expr| {
            expr.blocks(&mut |inner| blocks.push(inner));
            match expr {
                // Whatever is not a number may be moved, or written through.
                Expr::Variable(variable) if !is_scalar(self.types.declared(*variable)) => {
                    changed.insert(*variable);
                }
                Expr::Borrow { place, .. } | Expr::Method(place, Receiver::Mutable, _) => {
                    changed.extend(self.types.route(place).map(|(root, _)| root));
                }
                _ => {}
            }
        });
        for statement in blocks.iter().flat_map(|block| &block.statements) {
            if let Stmt::Assign(place, _) | Stmt::CompoundAssign(_, place, _) = statement {
                changed.extend(self.types.route(place).map(|(root, _)| root));
            }
        }
        changed
    }
}
