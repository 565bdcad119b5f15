//! Loop rerolling of what the C repeats: the same statements, or a macro with the next number.
//!
//! `refine` rerolls the copies that step a counter of the C's own. These have none, so it is made up.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::declarations::Declarations;
use super::effects::{mention_counts, size};
use super::likeness::{Hole, fillings, is_instance, rewrite_holes};
use super::scalars::is_scalar;
use super::types::Types;
use crate::rust::syntax::block_of;
use crate::rust::tree::{Block, Expr, Function, Notation, Role, Stmt, Ty, VarId, Variable};

const FEWEST_ROUNDS: usize = 8;
/// How many statements a round may have.
const PERIODS: std::ops::RangeInclusive<usize> = 1..=16;
/// Fewer statements than this read as well when they are only repeated.
const FEWEST_REPEATED: usize = 3;
/// Every integer type holds this.
const LAST_END: u128 = 127;
/// Comments that fit in this many characters together share a line.
const COMMENT_WIDTH: usize = 72;

pub fn roll_up(function: &mut Function, declarations: &Declarations) {
    let Function {
        body, variables, ..
    } = function;
    let mentions = mention_counts(body);
    let mut unassigned = BTreeSet::new();
    body.rewrite_blocks(&mut |block| {
        for statement in &block.statements {
            if let Stmt::Let {
                variable,
                value: None,
                ..
            } = statement
            {
                unassigned.insert(*variable);
            }
        }
    });
    body.rewrite_blocks(&mut |block| {
        let positions = 0..block.statements.len();
        let code: Vec<usize> = (positions.filter(|&it| block.statements[it].is_code())).collect();
        if code.len() < FEWEST_ROUNDS {
            return;
        }
        let search = Search {
            types: &Types::new(declarations, variables),
            mentions: &mentions,
            unassigned: &unassigned,
            statements: &block.statements,
            code: &code,
        };
        for repetition in search.all().into_iter().rev() {
            let last = code[repetition.start + repetition.period * repetition.rounds - 1];
            let before = &block.statements[..code[repetition.start]];
            let replaced = Stmt::start_of_heading(before)..=last;
            let comment = comments(&block.statements[replaced.clone()]);
            let rolled = Stmt::Expr(repetition.into_loop(variables));
            (block.statements).splice(replaced, comment.into_iter().chain([rolled]));
        }
    });
}

struct Repetition {
    /// Among the statements that are code.
    start: usize,
    period: usize,
    rounds: usize,
    template: Block,
    /// The parts of `template` that hold the number of the round.
    holes: BTreeSet<Hole>,
    /// The number of the first round, and its type.
    first: u128,
    ty: &'static str,
}

impl Repetition {
    fn number(&self, value: u128) -> Expr {
        Expr::Int {
            value,
            notation: Notation::Decimal,
            suffix: Some(self.ty),
        }
    }

    /// The template with `value` in its holes.
    fn filled(&self, value: &Expr) -> Block {
        let mut body = self.template.clone();
        rewrite_holes(&mut body, &self.holes, &mut |_, expr| {
            // Any other difference is left for `is_instance` to explain, or to refuse.
            if let Expr::Int { .. } = expr {
                *expr = value.clone();
            }
        });
        body
    }

    fn into_loop(self, variables: &mut Vec<Variable>) -> Expr {
        let counter = VarId(variables.len() as u32);
        variables.push(Variable {
            role: Role::UnrolledCounter,
            ..Variable::new("round", Ty::Named(self.ty.into(), Vec::new()))
        });
        let values = Expr::Range {
            start: Some(Box::new(self.number(self.first))),
            end: Some(Box::new(self.number(self.first + self.rounds as u128))),
            inclusive: false,
        };
        let body = self.filled(&Expr::Variable(counter));
        Expr::For(None, counter, Box::new(values), body)
    }
}

struct Search<'a> {
    types: &'a Types<'a>,
    mentions: &'a FxHashMap<VarId, usize>,
    /// The variables whose `let` has no value. rustc would not believe that a loop assigns them.
    unassigned: &'a BTreeSet<VarId>,
    statements: &'a [Stmt],
    /// The positions of the statements that are code.
    code: &'a [usize],
}

impl Search<'_> {
    fn all(&self) -> Vec<Repetition> {
        let size_at = |&position: &usize| {
            let mut nodes = 0;
            self.statements[position].operands(&mut |operand| nodes += size(operand));
            nodes
        };
        let sizes: Vec<usize> = self.code.iter().map(size_at).collect();
        let (mut found, mut floor, mut start) = (Vec::new(), 0, 0);
        while start < sizes.len() {
            let is_periodic = |&period: &usize| {
                let all = sizes.get(start..start + period * FEWEST_ROUNDS);
                all.is_some_and(|all| all[period..] == all[..all.len() - period])
            };
            let mut periods = PERIODS.filter(is_periodic);
            match periods.find_map(|period| self.repetition(floor, start, period)) {
                Some(repetition) => {
                    floor = repetition.start + repetition.period * repetition.rounds;
                    start = floor;
                    found.push(repetition);
                }
                None => start += 1,
            }
        }
        found
    }

    /// The repetition whose template is at `start`. Rounds from `floor` on may come before that.
    fn repetition(&self, floor: usize, start: usize, period: usize) -> Option<Repetition> {
        let mut found = self.first_round(start, period)?;
        let is_round = |found: &Repetition, start: usize, number: u128| {
            let expected = found.filled(&found.number(number));
            (self.round(start, period)).is_some_and(|it| is_instance(&expected, &it, self.types))
        };
        while let next = found.first + found.rounds as u128
            && (next < LAST_END && is_round(&found, start + period * found.rounds, next))
        {
            found.rounds += 1;
        }
        while found.first > 0
            && found.start >= floor + period
            && is_round(&found, found.start - period, found.first - 1)
        {
            found.start -= period;
            found.first -= 1;
            found.rounds += 1;
        }
        (found.rounds >= FEWEST_ROUNDS).then_some(found)
    }

    fn first_round(&self, start: usize, period: usize) -> Option<Repetition> {
        let (first, last) = (self.code[start], self.code[start + period - 1]);
        let is_expansion = matches!(self.statements[..first].last(), Some(Stmt::MacroStart(_)))
            && self.statements.get(last + 1) == Some(&Stmt::MacroEnd);
        if !is_expansion && period < FEWEST_REPEATED {
            return None;
        }
        let template = self.round(start, period)?;
        let next = self.round(start + period, period)?;
        let filled = fillings(&template, &next, &BTreeSet::new(), self.types)?;
        let (first, ty) = match filled.first() {
            None if period >= FEWEST_REPEATED => (0, "usize"),
            Some((_, Expr::Int { value, suffix, .. })) if is_expansion => {
                (value.checked_sub(1)?, (*suffix)?)
            }
            _ => return None,
        };
        let found = Repetition {
            start,
            period,
            rounds: 1,
            template,
            holes: filled.into_iter().map(|(hole, _)| hole).collect(),
            first,
            ty,
        };
        (found.filled(&found.number(first)) == found.template).then_some(found)
    }

    /// Some statements, if they could be the body of a loop.
    fn round(&self, start: usize, period: usize) -> Option<Block> {
        let positions = self.code.get(start..start + period)?.iter();
        let mut round = block_of(positions.map(|&it| self.statements[it].clone()).collect());
        let inside = mention_counts(&round);
        let mut is_closed = true;
        round.rewrite_blocks(&mut |block| {
            is_closed &= block.statements.iter().all(|statement| match statement {
                Stmt::Let { variable, .. } => {
                    is_scalar(self.types.declared(*variable))
                        && inside.get(variable) == self.mentions.get(variable)
                }
                Stmt::Assign(Expr::Variable(variable), _) => {
                    is_scalar(self.types.declared(*variable)) && !self.unassigned.contains(variable)
                }
                Stmt::Assign(place, _) => self.types.of(place).is_some_and(is_scalar),
                _ => !matches!(statement, Stmt::LetTuple(..)),
            });
        });
        is_closed.then_some(round)
    }
}

/// The comments of all the rounds, as one.
fn comments(statements: &[Stmt]) -> Option<Stmt> {
    let mut lines: Vec<String> = Vec::new();
    for statement in statements {
        match statement {
            Stmt::Comment(text) => lines.extend_from_slice(text),
            Stmt::TrailingComment(text) => lines.push(text.clone()),
            _ => {}
        }
    }
    let joined = lines.join(", ");
    match joined.len() {
        0 => None,
        1..=COMMENT_WIDTH => Some(Stmt::Comment(vec![joined])),
        _ => Some(Stmt::Comment(lines)),
    }
}
