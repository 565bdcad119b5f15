//! Symbolic execution of one round of a loop that only moves elements within an array.

use rustc_hash::FxHashMap;

use super::{MOST_STATEMENTS, wrapping};
use crate::rust::syntax::*;
use crate::rust::tidy::effects::{count_mentions, is_pure, size};
use crate::rust::tidy::scalars::{is_integer, name_of};
use crate::rust::tidy::types::Types;

/// Keeps the sums of constants far from overflow.
const LARGEST_CONSTANT: u128 = 1 << 12;

/// In nodes. Temporaries could double a value in each statement.
const LARGEST_VALUE: usize = 256;

/// In which of its bits a sum is right, after the changes of type on its way.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exactness {
    Low32,
    Usize,
    All,
}

/// An integer, as a sum of what things held when the round started.
#[derive(Clone)]
pub struct Sum<'e> {
    /// Each with its sign.
    terms: Vec<(&'e Expr, i64)>,
    constant: i64,
    exactness: Exactness,
    /// Computes it at the start of the round, and overflows only where the round is sure to.
    pub at_start: Expr,
}

impl Sum<'_> {
    pub fn distance_from(&self, other: &Sum) -> Option<i64> {
        (self.terms == other.terms).then_some(self.constant - other.constant)
    }

    pub fn mentions(&self, place: &Expr) -> bool {
        self.terms.iter().any(|&(term, _)| term == place)
    }
}

pub struct Round<'e> {
    pub array: &'e Expr,
    /// The index that each move reads, and the one that it writes.
    pub moves: Vec<[Sum<'e>; 2]>,
    /// What it adds to each integer that outlasts it.
    pub steps: Vec<(&'e Expr, i64)>,
    written: Vec<&'e Expr>,
}

impl<'e> Round<'e> {
    /// `counter` is that of a `for`, with its first value and its step.
    pub fn of(
        body: &'e [Stmt],
        counter: Option<(&'e Expr, Expr, i64)>,
        mentions: &FxHashMap<VarId, usize>,
        types: &Types,
    ) -> Option<Self> {
        let code = body.iter().filter(|it| it.is_code());
        let assignments: Vec<(&Expr, &Expr)> = code
            .map(|statement| match statement {
                Stmt::Assign(place, value) => Some((place, value)),
                _ => None,
            })
            .collect::<Option<_>>()
            .filter(|all: &Vec<_>| all.len() <= MOST_STATEMENTS)?;
        let array = assignments.iter().find_map(|(place, _)| match place {
            Expr::Index(array, _) if array.is_path() => Some(&**array),
            _ => None,
        })?;
        let mut run = Run {
            types,
            round: Round {
                array,
                moves: Vec::new(),
                steps: Vec::new(),
                written: Vec::from_iter(
                    assignments.iter().map(|it| it.0).filter(|it| it.is_path()),
                ),
            },
            values: Vec::new(),
            inherited: Vec::new(),
        };
        if let Some((counter, first, step)) = counter {
            let value = Sum {
                at_start: first,
                ..unknown(counter)
            };
            run.values.push((counter, value));
            run.round.written.push(counter);
            run.round.steps.push((counter, step));
        }
        let counters = run.values.len();
        for &(place, value) in &assignments {
            run.assign(place, value)?;
        }
        let is_private = |place: &Expr| {
            let &Expr::Variable(variable) = place else {
                return false;
            };
            let sides = assignments
                .iter()
                .flat_map(|&(place, value)| [place, value]);
            mentions.get(&variable) == Some(&sides.map(|it| count_mentions(it, variable)).sum())
        };
        for &(place, ref value) in &run.values[counters..] {
            if value.terms == [(place, 1)] && value.exactness == Exactness::All {
                run.round.steps.push((place, value.constant));
            } else if run.inherited.contains(&place) || !is_private(place) {
                return None;
            }
        }
        Some(run.round)
    }

    /// Whether a round leaves its value alone.
    pub fn keeps(&self, expr: &Expr) -> bool {
        is_pure(expr)
            && !expr.any(&mut Expr::is_block_like)
            && !(self.written.iter().chain([&self.array])).any(|it| expr.conflicts_with(it))
    }

    pub fn step_of(&self, place: &Expr) -> Option<i64> {
        self.steps.iter().find(|it| it.0 == place).map(|it| it.1)
    }

    /// 1 or -1, if each move is that far from the one before, also from one round to the next.
    pub fn stride(&self) -> Option<i64> {
        let (first, count) = (self.moves.first()?, self.moves.len() as i64);
        let growth = |sum: &Sum| -> i64 {
            let of_term = |&(term, sign): &(&Expr, i64)| sign * self.step_of(term).unwrap_or(0);
            sum.terms.iter().map(of_term).sum()
        };
        let goes_by = |stride: &i64| {
            (0..2).all(|side| {
                let mut moves = self.moves.iter().zip(0..);
                growth(&first[side]) == stride * count
                    && moves.all(|(it, n)| it[side].distance_from(&first[side]) == Some(stride * n))
            })
        };
        [1, -1].into_iter().find(goes_by)
    }
}

struct Run<'e, 't> {
    types: &'t Types<'t>,
    round: Round<'e>,
    /// Of the places that have been assigned so far.
    values: Vec<(&'e Expr, Sum<'e>)>,
    /// The places whose value from the round before has been read.
    inherited: Vec<&'e Expr>,
}

impl<'e> Run<'e, '_> {
    fn assign(&mut self, place: &'e Expr, value: &'e Expr) -> Option<()> {
        if let (Expr::Index(target, to), Expr::Index(source, from)) = (place, value) {
            if **target != *self.round.array || source != target {
                return None;
            }
            let indices = [self.index(from)?, self.index(to)?];
            self.round.moves.push(indices);
        } else if place.is_path() && is_integer(self.types.of(place)?) {
            let sum = self.sum(value)?;
            self.values.retain(|it| it.0 != place);
            self.values.push((place, sum));
        } else {
            return None;
        }
        Some(())
    }

    /// Indices below 2^31 are neighbours if their low 32 bits are.
    fn index(&mut self, index: &'e Expr) -> Option<Sum<'e>> {
        let is_small = matches!(
            self.types.of(self.round.array)?,
            Ty::Array(_, ..=0x7fff_ffff)
        ) || matches!(index, Expr::Cast(signed, _) if self.types.of(signed).and_then(name_of) == Some("i32"));
        self.sum(index)
            .filter(|it| is_small || it.exactness >= Exactness::Usize)
    }

    fn sum(&mut self, expr: &'e Expr) -> Option<Sum<'e>> {
        if let Some((_, value)) = self.values.iter().find(|it| it.0 == expr) {
            return Some(value.clone());
        }
        match (expr, expr.as_operation()) {
            (&Expr::Int { value, .. }, _) if value <= LARGEST_CONSTANT => Some(Sum {
                terms: Vec::new(),
                constant: value as i64,
                ..unknown(expr)
            }),
            (_, Some((operator @ (BinaryOp::Add | BinaryOp::Subtract), left, right))) => {
                let (mut sum, right) = (self.sum(left)?, self.sum(right)?);
                let sign = if operator == BinaryOp::Add { 1 } else { -1 };
                (sum.terms).extend(right.terms.iter().map(|&(term, own)| (term, own * sign)));
                sum.constant += right.constant * sign;
                sum.exactness = sum.exactness.min(right.exactness);
                sum.at_start = wrapping(sum.at_start, sign == 1, right.at_start);
                (size(&sum.at_start) <= LARGEST_VALUE).then_some(sum)
            }
            _ if self.round.written.contains(&expr) => {
                self.inherited.push(expr);
                Some(unknown(expr))
            }
            _ if self.round.keeps(expr) => Some(unknown(expr)),
            (Expr::Cast(operand, ty), _) => {
                let kept = kept_by(ty)?.min(kept_by(self.types.of(operand)?)?);
                let sum = self.sum(operand)?;
                Some(Sum {
                    exactness: sum.exactness.min(kept),
                    at_start: Expr::Cast(Box::new(sum.at_start), ty.clone()),
                    ..sum
                })
            }
            _ => None,
        }
    }
}

fn unknown(expr: &Expr) -> Sum<'_> {
    Sum {
        terms: vec![(expr, 1)],
        constant: 0,
        exactness: Exactness::All,
        at_start: expr.clone(),
    }
}

fn kept_by(ty: &Ty) -> Option<Exactness> {
    match name_of(ty)? {
        "u32" | "i32" => Some(Exactness::Low32),
        "u64" | "i64" | "usize" | "isize" => Some(Exactness::Usize),
        _ => None,
    }
}
