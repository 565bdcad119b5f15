//! Writes `old = *p; *p = old + 1; x = a[old];` as `x = a[*p]; *p = *p + 1;`.
//!
//! `refine` does so for a local that nothing points at. Here the borrow checker's rules also say
//! that nothing else reaches a field, an element, or what is behind a reference.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::effects::{count_mentions, diverges, is_constant, is_pure, mention_counts};
use super::scalars::{is_integer, is_scalar};
use super::types::{Route, Types};
use crate::rust::tree::{BinaryOp, Block, Expr, Role, Stmt, VarId};

/// How many statements a step may pass.
const WINDOW: usize = 8;

pub fn delay(body: &mut Block, parameters: &[VarId], types: &Types) {
    let mut delayer = Delayer {
        mentions: mention_counts(body),
        sources: parameters.iter().map(|&it| (it, Vec::new())).collect(),
        types,
    };
    body.rewrite_blocks(&mut |block| (block.statements.iter()).for_each(|it| delayer.note(it)));
    body.rewrite_blocks(&mut |block| {
        for position in (0..block.statements.len()).rev() {
            if let Some(passed) = delayer.distance(&block.statements[position..])
                && let Stmt::Assign(old, place) = block.statements.remove(position)
            {
                let affected = &mut block.statements[position..=position + passed];
                affected.rotate_left(1);
                for statement in affected {
                    statement.operands_mut(&mut |operand| operand.replace(&old, &place));
                }
            }
        }
    });
}

struct Delayer<'t> {
    mentions: FxHashMap<VarId, usize>,
    /// The variables from which each one that is no number gets its values, where that is known.
    sources: FxHashMap<VarId, Vec<VarId>>,
    types: &'t Types<'t>,
}

impl Delayer<'_> {
    fn note(&mut self, statement: &Stmt) {
        if let Stmt::Assign(Expr::Variable(variable), value) = statement
            && !is_scalar(self.types.declared(*variable))
        {
            let sources = self.sources.entry(*variable).or_default();
            value.walk(&mut |expr| match *expr {
                Expr::Variable(it) if !is_scalar(self.types.declared(it)) => sources.push(it),
                _ => {}
            });
        }
    }

    /// The other variables that `root` may borrow from.
    fn lenders(&self, root: VarId) -> Option<BTreeSet<VarId>> {
        let (mut lenders, mut pending) = (BTreeSet::new(), vec![root]);
        while let Some(variable) = pending.pop().filter(|_| lenders.len() <= WINDOW) {
            if (self.types.declarations).holds_borrow(self.types.declared(variable)) {
                let sources = self.sources.get(&variable)?.iter().copied();
                pending.extend(sources.filter(|&it| it != root && lenders.insert(it)));
            }
        }
        (lenders.len() <= WINDOW).then_some(lenders)
    }

    /// If the statements start with a copy and a step: how many more the step can pass, which are
    /// all that read the copy.
    fn distance(&self, statements: &[Stmt]) -> Option<usize> {
        let [
            Stmt::Assign(copy @ Expr::Variable(old), place),
            Stmt::Assign(again, value),
            rest @ ..,
        ] = statements
        else {
            return None;
        };
        let (BinaryOp::Add | BinaryOp::Subtract, stepped, amount) = value.as_operation()? else {
            return None;
        };
        let (root, route) = self.types.route(place)?;
        if !(again == place
            && stepped == copy
            && is_constant(amount)
            && is_integer(self.types.of(place)?))
            || route == Route::Overloaded
            || place.conflicts_with(copy)
            || !has_plain_indices(place, self.types)
        {
            return None;
        }
        let lenders = self.lenders(root)?;
        let mut uses = self.mentions[old] - 2;
        for (position, statement) in rest.iter().enumerate().take(WINDOW) {
            if statement.is_mark() || !leaves_alone(statement, place, copy, &lenders) {
                return None;
            }
            statement.operands(&mut |operand| uses -= count_mentions(operand, *old));
            if uses == 0 && statement.is_code() {
                let prepares = |it: &Stmt| self.only_prepares(it);
                let is_passed = |pair: &&[Stmt]| match &pair[1] {
                    Stmt::TrailingComment(_) => true,
                    next => {
                        prepares(&pair[0])
                            && next.is_code()
                            && leaves_alone(next, place, copy, &lenders)
                    }
                };
                let more = rest[position..].windows(2).take(WINDOW);
                return Some(position + 1 + more.take_while(is_passed).count());
            }
        }
        None
    }

    /// Whether it is the generator's first part of a statement, which may yet be put back.
    fn only_prepares(&self, statement: &Stmt) -> bool {
        matches!(statement, &Stmt::Assign(Expr::Variable(it), _)
            if self.types.variable(it).role == Role::EarlyOperand
                || !is_scalar(self.types.declared(it)))
    }
}

/// Whether the statement runs to its end, and neither reaches `place` nor changes `copy`.
fn leaves_alone(statement: &Stmt, place: &Expr, copy: &Expr, lenders: &BTreeSet<VarId>) -> bool {
    let is_indexed = place.any(&mut |it| matches!(it, Expr::Index(..)));
    let mut is_harmless = match statement {
        Stmt::Assign(target, _) => !place.conflicts_with(target) && target != copy,
        Stmt::Expr(_) => true,
        _ => !statement.is_code(),
    };
    statement.operands(&mut |operand| {
        is_harmless &= !operand.conflicts_with(place)
            && !diverges(operand)
            && (!is_indexed || is_pure(operand))
            && !operand.any(&mut |inner| match inner {
                Expr::Variable(variable) => lenders.contains(variable),
                Expr::Borrow { place, mutable } => **place == *copy || *mutable && is_indexed,
                _ => inner.is_block_like() || inner.is_jump(),
            });
    });
    is_harmless
}

/// Whether only an assignment to one of its variables, or a call, can make it another place.
fn has_plain_indices(place: &Expr, types: &Types) -> bool {
    match place {
        Expr::Index(base, index) => {
            let mut is_loaded = |it: &Expr| match *it {
                Expr::Variable(variable) => !is_integer(types.declared(variable)),
                _ => !matches!(it, Expr::Cast(..)) && !is_constant(it),
            };
            !index.any(&mut is_loaded) && has_plain_indices(base, types)
        }
        Expr::Field(base, _) | Expr::Unary(_, base) => has_plain_indices(base, types),
        _ => true,
    }
}
