//! Finds induction variables, and turns a `While` loop that counts into a `Range`.
//!
//! A counter that would step past the limit of its type makes the two differ. That is ruled out
//! by a proof, or by C itself: overflow of `int` is undefined, and so is a loop that has a
//! condition, never ends and does nothing that can be seen (C11 6.8.5).

use std::collections::BTreeSet;

use super::interval::Interval;
use super::invariance::Invariance;
use super::locals::{
    is_mentioned, locals_in, mention_counts, mentions, mentions_mut, written_local,
};
use super::side_effects::SideEffects;
use super::statements::{first_code, is_straight, remove_statement};
use super::steps::Step;
use crate::minic::build::{binary, integer, read_local};
use crate::minic::*;

/// How many statements can lie between a loop and its counter's first value, or follow its step.
const WINDOW: usize = 8;

pub fn recognise_ranges(program: &mut Program, effects: &SideEffects) {
    let folder = Folder {
        machine: program.machine,
        constants: &program.constants,
    };
    for function in &mut program.functions {
        let mut has_loop = false;
        walk_statements(&function.body, &mut |stmt| {
            has_loop |= matches!(stmt.kind, StmtKind::Loop(..));
        });
        if !has_loop {
            continue;
        }
        let mut recogniser = Recogniser {
            folder,
            invariance: Invariance {
                effects,
                globals: &program.globals,
                addressed: &function.addressed_locals(),
            },
            mentions: mention_counts(function),
            parameter_count: function.parameter_count,
            later: vec![0; function.locals.len()],
            locals: &mut function.locals,
        };
        recogniser.block(&mut function.body, false);
    }
}

struct Recogniser<'a> {
    folder: Folder<'a>,
    invariance: Invariance<'a>,
    /// For each local, no fewer than the times that the function mentions it.
    mentions: Vec<u32>,
    /// The same for the code after the current statement.
    later: Vec<u32>,
    locals: &'a mut Vec<Local>,
    parameter_count: usize,
}

/// A loop that runs while `counter op bound`.
struct CountingLoop<'e> {
    step: Step,
    step_index: usize,
    /// The step comes before the rest of the body, as in `while (n--)`.
    steps_first: bool,
    op: CompareOp,
    /// The counter as it is compared, which may be through a cast.
    tested: &'e Expr,
    bound: &'e Expr,
}

impl Recogniser<'_> {
    fn block(&mut self, block: &mut Block, in_loop: bool) {
        let mut done = Vec::with_capacity(block.len());
        while let Some(mut stmt) = block.pop() {
            self.recognise(&mut stmt, block, in_loop);
            let is_loop = matches!(stmt.kind, StmtKind::Loop(..));
            stmt.blocks_mut(&mut |inner| self.block(inner, in_loop || is_loop));
            if let StmtKind::Loop(_, LoopKind::Range(range), _) = &mut stmt.kind {
                prefer_exclusive(self.folder, range);
            }
            stmt.expressions(&mut |expr| locals_in(expr, &mut |local| self.note_later(local)));
            if let Some(local) = written_local(&stmt) {
                self.note_later(local);
            }
            done.push(stmt);
        }
        done.reverse();
        *block = done;
    }

    fn note_later(&mut self, local: LocalId) {
        if let Some(count) = self.later.get_mut(local.index()) {
            *count += 1;
        }
    }

    fn recognise(&mut self, stmt: &mut Stmt, before: &mut Block, in_loop: bool) -> Option<()> {
        let StmtKind::Loop(label, LoopKind::While(condition), body) = &mut stmt.kind else {
            return None;
        };
        let counting = self.counting(*label, condition, body)?;
        let (step, step_index) = (counting.step, counting.step_index);
        // With `!=`, it is the first value that shows that the bound comes before the limit.
        let is_ordered = counting.op != CompareOp::NotEqual;
        if is_ordered && !self.never_wraps(&counting, *label, body) {
            return None;
        }
        let mut inside = 1;
        mentions(body, &mut |local| {
            inside += u32::from(local == step.counter)
        });
        let first_value = self.first_value(step.counter, inside, before);
        let is_last_use = !in_loop && self.later[step.counter.index()] == 0;
        let from = match first_value {
            Some(index) => Some(local_assignment(&before[index])?.1.clone()),
            None if is_last_use && step.amount == 1 => {
                Some(read_local(step.counter, Type::Int(step.ty), stmt.span))
            }
            None => None,
        };
        // The condition and the step account for three mentions.
        let range = from.and_then(|from| self.range(&counting, from, inside > 3));
        let Some(mut range) = range else {
            // Range analysis can then bound the counter, and perhaps give it the bound's type.
            if is_ordered
                && let StmtKind::Assign(_, value) = &mut body[step_index].kind
                && let ExprKind::Binary(op, ..) = &mut value.kind
            {
                *op = op.without_overflow();
            }
            return None;
        };
        remove_statement(body, step_index);
        match first_value {
            Some(index) => remove_statement(before, index),
            None => range.counter = self.fresh_counter(step.counter, body),
        }
        stmt.kind = StmtKind::Loop(*label, LoopKind::Range(range), std::mem::take(body));
        Some(())
    }

    fn counting<'e>(
        &self,
        label: Label,
        condition: &'e Expr,
        body: &[Stmt],
    ) -> Option<CountingLoop<'e>> {
        let ExprKind::Compare(op, left, right) = &condition.kind else {
            return None;
        };
        self.counting_by(*op, left, right, label, body)
            .or_else(|| self.counting_by(op.mirrored(), right, left, label, body))
    }

    fn counting_by<'e>(
        &self,
        op: CompareOp,
        tested: &'e Expr,
        bound: &'e Expr,
        label: Label,
        body: &[Stmt],
    ) -> Option<CountingLoop<'e>> {
        let counter = local_read(tested.integer_source().unwrap_or(tested))?;
        if *self.invariance.addressed.get(counter.index())? {
            return None;
        }
        let step_index = body
            .iter()
            .position(|stmt| written_local(stmt) == Some(counter))?;
        let step = Step::of(self.folder, &body[step_index])?;
        let (mut writes, mut skips_step) = (0, false);
        walk_statements(body, &mut |stmt| {
            writes += u32::from(written_local(stmt) == Some(counter));
            skips_step |= matches!(stmt.kind, StmtKind::Continue(to) if to == label);
        });
        let after = &body[step_index + 1..];
        let steps_last = !skips_step
            && after.len() <= WINDOW
            && after.iter().all(is_straight)
            && !is_mentioned(after, counter);
        let steps_first = first_code(body) == Some(step_index) && step.is_down && step.amount == 1;
        let is_towards = match op {
            CompareOp::Less | CompareOp::LessOrEqual => !step.is_down,
            CompareOp::Greater | CompareOp::GreaterOrEqual => step.is_down,
            CompareOp::NotEqual => step.amount == 1,
            CompareOp::Equal => false,
        };
        let counts = writes == 1 && is_towards && (steps_last || steps_first);
        (counts && self.is_invariant(bound, body)).then_some(CountingLoop {
            step,
            step_index,
            steps_first: !steps_last,
            op,
            tested,
            bound,
        })
    }

    fn is_invariant(&self, expr: &Expr, body: &[Stmt]) -> bool {
        // What is known of the locals does not cover the counters made since.
        let mut is_known = true;
        locals_in(expr, &mut |local| {
            is_known &= local.index() < self.later.len()
        });
        is_known && self.invariance.is_invariant(expr, body)
    }

    /// Whether the step stays in the counter's type in every run that C defines.
    fn never_wraps(&self, counting: &CountingLoop, label: Label, body: &[Stmt]) -> bool {
        let (step, machine) = (counting.step, self.folder.machine);
        if step.overflow == Overflow::Never || step.ty.overflow_is_undefined(machine) {
            return true;
        }
        if !self.is_tested_exactly(counting) {
            return false;
        }
        let op = match step.is_down {
            true => BinaryOp::Subtract(Overflow::Wraps),
            false => BinaryOp::Add(Overflow::Wraps),
        };
        let is_proven = Interval::of_int(step.ty, machine)
            .given(counting.op, self.folder.bounds(counting.bound))
            .map(|inside| inside.exact(op, Interval::only(step.amount), step.ty, machine))
            .is_some_and(|next| next.fits(step.ty, machine));
        // After wrapping, a power of two meets only values for which the condition holds.
        is_proven || step.amount.count_ones() == 1 && self.ends_only_by_condition(label, body)
    }

    fn is_tested_exactly(&self, counting: &CountingLoop) -> bool {
        counting.tested.integer_source().is_none_or(|counter| {
            int_type(&counting.tested.ty).is_some_and(|ty| self.folder.fits(counter, ty))
        })
    }

    fn ends_only_by_condition(&self, label: Label, body: &[Stmt]) -> bool {
        let mut inner = BTreeSet::new();
        let mut leaves = false;
        walk_statements(body, &mut |stmt| match &stmt.kind {
            StmtKind::Loop(label, ..) | StmtKind::Labelled(label, _) => drop(inner.insert(*label)),
            StmtKind::Break(to) => leaves |= !inner.contains(to),
            StmtKind::Continue(to) => leaves |= *to != label && !inner.contains(to),
            StmtKind::Return(_) | StmtKind::Stop(_) => leaves = true,
            _ => {}
        });
        walk_expressions(body, &mut |expr| {
            leaves |= self.invariance.effects.shows(expr)
        });
        !leaves
    }

    /// The statement that starts the counter, if it is the only mention outside the loop and its
    /// value can wait until the loop begins.
    fn first_value(&self, counter: LocalId, inside: u32, before: &[Stmt]) -> Option<usize> {
        if self.mentions[counter.index()] != inside + 1 || counter.index() < self.parameter_count {
            return None;
        }
        let index = (before.len().saturating_sub(WINDOW)..before.len())
            .rfind(|&index| written_local(&before[index]) == Some(counter))?;
        let (_, value) = local_assignment(&before[index])?;
        let between = &before[index + 1..];
        (between.iter().all(is_straight) && self.is_invariant(value, between)).then_some(index)
    }

    fn range(&self, counting: &CountingLoop, from: Expr, is_read: bool) -> Option<Range> {
        let (folder, step) = (self.folder, counting.step);
        if !self.is_tested_exactly(counting) || !folder.fits(counting.bound, step.ty) {
            return None;
        }
        let bound = folder.cast(counting.bound.clone(), &from.ty);
        let reaches_bound = matches!(
            counting.op,
            CompareOp::LessOrEqual | CompareOp::GreaterOrEqual
        );
        if counting.op == CompareOp::NotEqual && !self.starts_before(&from, &bound, step) {
            return None;
        }
        let (start, end, inclusive) = match (step.is_down, counting.steps_first, reaches_bound) {
            (false, _, _) => (from, bound, reaches_bound),
            (true, true, true) => return None,
            (true, true, false) => (bound, from, false),
            (true, false, true) => (bound, from, true),
            (true, false, false) if !is_read && step.amount == 1 => (bound, from, false),
            (true, false, false) => (successor(folder, bound)?, from, true),
        };
        Some(Range {
            counter: step.counter,
            start,
            end,
            inclusive,
            reversed: step.is_down && is_read,
            was_unrolled: false,
            step: step.amount as u64,
        })
    }

    fn starts_before(&self, from: &Expr, bound: &Expr, step: Step) -> bool {
        let past = match step.is_down {
            true => CompareOp::Less,
            false => CompareOp::Greater,
        };
        let (from, bound) = (self.folder.bounds(from), self.folder.bounds(bound));
        from.given(past, bound).is_none()
    }

    /// A counter for a loop that carries on from the value of an existing local.
    fn fresh_counter(&mut self, old: LocalId, body: &mut Block) -> LocalId {
        let fresh = LocalId(self.locals.len() as u32);
        self.locals.push(self.locals[old.index()].clone());
        mentions_mut(body, &mut |local| {
            if *local == old {
                *local = fresh;
            }
        });
        fresh
    }
}

fn successor(folder: Folder, bound: Expr) -> Option<Expr> {
    let (ty, one) = (int_type(&bound.ty)?, Interval::only(1));
    let add = BinaryOp::Add(Overflow::Never);
    let next = folder.bounds(&bound).exact(add, one, ty, folder.machine);
    let one = integer(1, bound.ty.clone(), bound.span);
    next.fits(ty, folder.machine)
        .then(|| folder.simplified(binary(add, bound, one)))
}

/// `a..=b - 1` as `a..b`.
fn prefer_exclusive(folder: Folder, range: &mut Range) {
    if let ExprKind::Binary(BinaryOp::Subtract(overflow), limit, one) = &mut range.end.kind
        && range.inclusive
        && one.literal_value() == Some(1)
        && let Some(ty) = int_type(&limit.ty)
        && (*overflow == Overflow::Never || ty.overflow_is_undefined(folder.machine))
    {
        range.end = limit.take();
        range.inclusive = false;
    }
}
