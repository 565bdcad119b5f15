//! Weighs the casts that retyping a variable saves against those that it adds.

use super::{Scope, Variables};
use crate::minic::*;

/// For each variable, whether it becomes `Usize`.
pub fn choose(program: &Program, variables: &Variables) -> Vec<bool> {
    let mut votes = vec![Votes::default(); variables.can_be_index.len()];
    for (index, function) in program.functions.iter().enumerate() {
        let mut poll = Poll {
            scope: variables.scope(Folder::of(program), index),
            votes: &mut votes,
        };
        walk_statements(&function.body, &mut |stmt| poll.statement(stmt));
    }
    let mut chosen = vec![false; votes.len()];
    let mut allies = vec![0; votes.len()];
    // The choice spreads from the indices to their partners, on the hope that more will follow.
    let mut pending: Vec<usize> = (0..votes.len()).collect();
    while let Some(variable) = pending.pop() {
        let saved = votes[variable].saved + allies[variable];
        if !chosen[variable] && saved > 0 && saved >= votes[variable].added {
            chosen[variable] = true;
            for &partner in &votes[variable].partners {
                allies[partner] += 1;
                pending.push(partner);
            }
        }
    }
    // It then draws back from those that are left with too many partners of their old type.
    pending.extend(0..votes.len());
    while let Some(variable) = pending.pop() {
        let Votes {
            saved,
            added,
            partners,
        } = &votes[variable];
        let gain = saved + allies[variable] + u32::from(*saved > 0);
        let loss = added + partners.len() as u32 - allies[variable];
        if chosen[variable] && gain <= loss {
            chosen[variable] = false;
            for &partner in partners {
                allies[partner] -= 1;
                pending.push(partner);
            }
        }
    }
    chosen
}

#[derive(Clone, Default)]
struct Votes {
    saved: u32,
    added: u32,
    /// Variables that meet this one in an assignment or a comparison, and so prefer its type.
    partners: Vec<usize>,
}

/// The type that the place of an expression asks for.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Usize,
    /// The type that it has now.
    Same,
    Any,
    Like(usize),
}

struct Poll<'a> {
    scope: Scope<'a>,
    votes: &'a mut [Votes],
}

impl Poll<'_> {
    fn statement(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Assign(place, value) if whole_local(place).is_some() => {
                let variable = whole_local(place).map(|local| self.scope.local(local));
                self.give(variable, value);
            }
            StmtKind::Loop(_, LoopKind::Range(range), _) => {
                let counter = Some(self.scope.local(range.counter));
                let end = self.scope.extremes(range.counter).end;
                self.give(counter, &range.start);
                match end.is_some_and(|end| end.low >= 0) {
                    true => self.give(counter, &range.end),
                    false => self.visit(&range.end, Wanted::Same, false),
                }
            }
            _ => stmt.expressions(&mut |expr| self.visit(expr, Wanted::Same, false)),
        }
    }

    fn give(&mut self, variable: Option<usize>, value: &Expr) {
        match variable.filter(|&variable| self.scope.variables.can_be_index[variable]) {
            Some(variable) => self.visit(value, Wanted::Like(variable), true),
            None => self.visit(value, Wanted::Same, false),
        }
    }

    fn visit(&mut self, expr: &Expr, wanted: Wanted, is_natural: bool) {
        if let Some(variable) = self.scope.candidate(expr) {
            return self.vote(variable, wanted);
        }
        if wanted != Wanted::Same
            && let Some(left_is_natural) = self.scope.movable(expr, is_natural)
            && let ExprKind::Binary(op, left, right) = &expr.kind
        {
            self.visit(left, wanted, left_is_natural);
            let right_wants = if op.is_shift() { Wanted::Any } else { wanted };
            return self.visit(right, right_wants, false);
        }
        if let Wanted::Like(variable) = wanted {
            match &expr.kind {
                ExprKind::Cast(source) => {
                    self.votes[variable].saved += u32::from(source.ty == Type::USIZE);
                }
                ExprKind::Literal(_) => {}
                _ => self.votes[variable].added += 1,
            }
        }
        match &expr.kind {
            ExprKind::Cast(source) if expr.ty == Type::USIZE => {
                self.visit(source, Wanted::Usize, true);
            }
            ExprKind::Cast(source) => self.visit(source, Wanted::Any, false),
            ExprKind::Binary(op, left, count) if op.is_shift() => {
                self.visit(left, Wanted::Same, false);
                self.visit(count, Wanted::Any, false);
            }
            ExprKind::Compare(_, left, right)
                if self.scope.fits(left, false) && self.scope.fits(right, false) =>
            {
                self.visit(left, self.beside(right), false);
                self.visit(right, self.beside(left), false);
            }
            ExprKind::Call(callee, arguments) => {
                for (index, argument) in arguments.iter().enumerate() {
                    self.give(Some(self.scope.parameter(*callee, index)), argument);
                }
            }
            _ => expr.children(&mut |child| self.visit(child, Wanted::Same, false)),
        }
    }

    /// What a comparison with `other` asks for.
    fn beside(&self, other: &Expr) -> Wanted {
        match (&other.kind, self.scope.candidate(other)) {
            (_, Some(variable)) => Wanted::Like(variable),
            (ExprKind::Cast(source), _) if source.ty == Type::USIZE => Wanted::Usize,
            (ExprKind::Cast(_) | ExprKind::Literal(_) | ExprKind::Binary(..), _) => Wanted::Any,
            _ => Wanted::Same,
        }
    }

    fn vote(&mut self, variable: usize, wanted: Wanted) {
        match wanted {
            Wanted::Usize => self.votes[variable].saved += 1,
            Wanted::Same => self.votes[variable].added += 1,
            Wanted::Like(other) if other != variable => {
                self.votes[variable].partners.push(other);
                self.votes[other].partners.push(variable);
            }
            Wanted::Any | Wanted::Like(_) => {}
        }
    }
}
