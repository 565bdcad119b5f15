//! Writes a loop that only moves elements within one array as a call of the support module
//! `overlapping`. A loop that was unrolled by hand takes the code for its remainder with it.

use rustc_hash::FxHashMap;

use super::limits::{Limit, Tested, distance, integer_name, literal};
use super::rounds::Round;
use super::{Replacement, advance, as_slice, new_variable, only_if, wrapping};
use crate::rust::syntax::*;
use crate::rust::tidy::scalars::{is_scalar, name_of};
use crate::rust::tidy::types::Types;

pub fn replace(
    expr: &Expr,
    next: Option<&Stmt>,
    mentions: &FxHashMap<VarId, usize>,
    types: &Types,
) -> Option<Replacement> {
    let finder = Finder { mentions, types };
    let (statements, includes_next) = match expr {
        Expr::For(_, counter, values, body) => (finder.ranged(*counter, values, body)?, false),
        _ => finder.tested(&Tested::of(expr, types)?, next)?,
    };
    let mut comments = Vec::new();
    add_comments(expr, &mut comments);
    if let Some(next) = next.filter(|_| includes_next) {
        next.operands(&mut |remainder| add_comments(remainder, &mut comments));
    }
    Some(Replacement {
        statements: [comments, statements].concat(),
        variables: vec![Variable::new("count", named("usize"))],
        includes_next,
    })
}

struct Finder<'f> {
    mentions: &'f FxHashMap<VarId, usize>,
    types: &'f Types<'f>,
}

/// The code after an unrolled loop, which makes as many more moves as its counter has left.
enum Remainder<'e> {
    /// `while n > 0 { …; n -= 1; }`, with its test.
    Loop(Expr),
    /// `if n > 0 { …; if n > 1 { … } }`, with each test.
    Ladder(Vec<(&'e Expr, Round<'e>)>),
}

impl Finder<'_> {
    fn count(&self) -> Expr {
        Expr::Variable(new_variable(self.types, 0))
    }

    fn round<'e>(&self, body: &'e [Stmt]) -> Option<Round<'e>> {
        Round::of(body, None, self.mentions, self.types)
    }

    fn ranged(&self, counter: VarId, values: &Expr, body: &Block) -> Option<Vec<Stmt>> {
        let (range, is_up) = match values {
            Expr::Method(range, _, call) if call.name == "rev" => (&**range, false),
            _ => (values, true),
        };
        let (start, end, inclusive) = range.as_range()?;
        // LLVM does better with a constant length.
        if !range.any(&mut |it| matches!(it, Expr::Variable(_))) {
            return None;
        }
        let ty = integer_name(self.types.declared(counter))?;
        let first = match (is_up, inclusive) {
            (true, _) => start.clone(),
            (false, true) => end.clone(),
            (false, false) => wrapping(end.clone(), false, literal(1, ty)),
        };
        let counter = Expr::Variable(counter);
        let counting = (&counter, first, if is_up { 1 } else { -1 });
        let round = Round::of(&body.statements, Some(counting), self.mentions, self.types)?;
        if round.moves.len() != 1 || !round.keeps(range) {
            return None;
        }
        let (mut count, mut runs) = (distance(start.clone(), end.clone(), ty), BinaryOp::Greater);
        if inclusive {
            count = method(count, "saturating_add", vec![usize_literal(1)]);
            runs = BinaryOp::GreaterOrEqual;
        }
        let mut statements = self.copy(&round, count)?;
        for &(place, step) in &round.steps[1..] {
            statements.push(advance(place, step > 0, self.count(), self.types)?);
        }
        let always =
            inclusive && ty.starts_with('u') && matches!(start, Expr::Int { value: 0, .. });
        let test = (!always).then(|| binary(runs, end.clone(), start.clone()));
        Some(only_if(test, statements))
    }

    /// Also says whether `next` is its remainder.
    fn tested(&self, tested: &Tested, next: Option<&Stmt>) -> Option<(Vec<Stmt>, bool)> {
        let round = self.round(tested.body)?;
        let limit = tested
            .limit(self.types)
            .filter(|it| round.keeps(&it.bound))?;
        let (size, is_up) = (round.moves.len(), round.step_of(&limit.counter)? > 0);
        let in_whole_rounds = |count| {
            let rounds = binary(BinaryOp::Divide, count, usize_literal(size as u64));
            binary(BinaryOp::Multiply, rounds, usize_literal(size as u64))
        };
        let (count, remainder) = match tested.countdown(&limit, size as u128) {
            Some(count) if !is_up && size == 1 => (count, None),
            Some(count) if !is_up => match self.remainder(next, &round, &limit.counter) {
                Some(remainder) => (count, Some(remainder)),
                None => (in_whole_rounds(count), None),
            },
            _ if size == 1 && tested.is_tested_first => (limit.distance(is_up)?, None),
            _ => return None,
        };
        let (test, rungs) = match &remainder {
            Some(Remainder::Loop(test)) => (test, &[][..]),
            Some(Remainder::Ladder(rungs)) => (rungs[0].0, &rungs[..]),
            None => (&tested.test, &[][..]),
        };
        let mut statements = self.copy(&round, count)?;
        let mut leftovers = Vec::new();
        for &(place, step) in &round.steps {
            let by = |distance| advance(place, step > 0, distance, self.types);
            let stepping = rungs.iter().filter(|it| it.1.step_of(place).is_some());
            if stepping.clone().count() == rungs.len() {
                statements.push(by(self.count())?);
                continue;
            }
            statements.push(by(in_whole_rounds(self.count()))?);
            for &(test, _) in stepping {
                leftovers.extend(only_if(Some(test.clone()), vec![by(usize_literal(1))?]));
            }
        }
        statements.extend(leftovers);
        let test = tested.is_tested_first.then(|| test.clone());
        Some((only_if(test, statements), remainder.is_some()))
    }

    fn remainder<'e>(
        &self,
        next: Option<&'e Stmt>,
        unrolled: &Round,
        counter: &Expr,
    ) -> Option<Remainder<'e>> {
        let size = unrolled.moves.len();
        let least = |test| Limit::of(test, &|it| it == counter, self.types)?.least();
        let continuation = |body: &'e [Stmt]| {
            let round = self.round(body)?;
            let ([indices], first) = (&round.moves[..], &unrolled.moves[0]) else {
                return None;
            };
            let is_alike =
                |&(place, step): &(&Expr, i64)| unrolled.step_of(place) == Some(step * size as i64);
            (round.array == unrolled.array
                && (0..2).all(|side| indices[side].distance_from(&first[side]) == Some(0))
                && round.steps.iter().all(is_alike))
            .then_some(round)
        };
        if let Stmt::Expr(Expr::While(_, test, body)) = next? {
            let steps_all = continuation(&body.statements)?.steps.len() == unrolled.steps.len();
            return (steps_all && least(test)? == 1).then(|| Remainder::Loop((**test).clone()));
        }
        let (mut rungs, mut next) = (Vec::new(), next);
        for left in 1..size {
            let Stmt::Expr(Expr::If(test, then, None)) = next? else {
                return None;
            };
            let is_last = left + 1 == size;
            let end = then.last_code()? + usize::from(is_last);
            let round = continuation(&then.statements[..end])?;
            let is_ready_for_next = |&(place, _): &(&Expr, i64)| {
                round.step_of(place).is_some()
                    || !unrolled.moves[0].iter().any(|it| it.mentions(place))
            };
            if least(test)? != left as u128
                || round.step_of(counter).is_some()
                || !(is_last || unrolled.steps.iter().all(is_ready_for_next))
            {
                return None;
            }
            rungs.push((&**test, round));
            next = then.statements.get(end);
        }
        Some(Remainder::Ladder(rungs))
    }

    /// Makes `count` moves, if each integer goes by one for each.
    fn copy(&self, round: &Round, count: Expr) -> Option<Vec<Stmt>> {
        let direction = if round.stride()? > 0 { "up" } else { "down" };
        let size = round.moves.len() as u64;
        let (array, element) = as_slice(round.array, true, self.types)?;
        if round.steps.iter().any(|it| it.1.unsigned_abs() != size) || !is_scalar(element) {
            return None;
        }
        let name = match name_of(element)? {
            "u8" => format!("overlapping::copy_bytes_{direction}"),
            _ => format!("overlapping::copy_{direction}"),
        };
        let [from, to] = round.moves[0].clone().map(|it| it.at_start);
        let copy = call(&name, vec![array, from, to, self.count()]);
        Some(vec![
            Stmt::Assign(self.count(), count),
            Stmt::Expr(copy.impure()),
        ])
    }
}

fn add_comments(expr: &Expr, comments: &mut Vec<Stmt>) {
    expr.blocks(&mut |block| {
        for statement in &block.statements {
            match statement {
                Stmt::Comment(_) => comments.push(statement.clone()),
                Stmt::TrailingComment(text) => comments.push(Stmt::Comment(vec![text.clone()])),
                _ => statement.operands(&mut |inner| add_comments(inner, comments)),
            }
        }
    });
}
