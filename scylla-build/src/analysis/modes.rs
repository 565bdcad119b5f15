//! The parameters that only ever get one of a few constants, by propagating sets of constants.
//!
//! C writes one function for several modes and leaves it to the compiler to drop the others. The
//! pointers of a mode that the library never asks for should not decide how the rest are held.

use std::collections::BTreeSet;

use crate::fixpoint::{Edge, propagate};
use crate::minic::*;

/// Every integer type holds these, so conversions can be ignored.
const MODES: std::ops::RangeInclusive<i128> = 0..=127;

/// The values of an integer local. `None` if it may have others.
type Values = Option<BTreeSet<i128>>;

pub struct Modes {
    numbers: LocalNumbers,
    values: Vec<Values>,
}

impl Modes {
    pub fn of(program: &Program) -> Modes {
        let mut modes = Modes {
            numbers: LocalNumbers::of(program),
            values: Vec::new(),
        };
        for function in &program.functions {
            let has_unseen_callers = function.item.public || function.item.crossing.is_some();
            for (index, addressed) in function.addressed_locals().into_iter().enumerate() {
                modes.values.push(match index < function.parameter_count {
                    _ if addressed => None,
                    true => (!has_unseen_callers).then(BTreeSet::new),
                    false => Some(BTreeSet::from([0])),
                });
            }
        }
        let mut edges = Vec::new();
        let Modes { numbers, values } = &mut modes;
        for (id, function) in program.function_ids().zip(&program.functions) {
            let mut flow = |value: Option<Source>, to: usize| match value {
                Some(Source::Constant(mode)) => {
                    if let Some(all) = &mut values[to] {
                        all.insert(mode);
                    }
                }
                Some(Source::Local(local)) => {
                    edges.push(Edge::unlabelled(numbers.number(id, local), to))
                }
                None => values[to] = None,
            };
            walk_statements(&function.body, &mut |stmt| match &stmt.kind {
                StmtKind::Assign(place, value) => {
                    if let PlaceKind::Local(local) = place.kind {
                        flow(source(program, value), numbers.number(id, local));
                    }
                }
                StmtKind::Loop(_, LoopKind::Range(range), _) => {
                    flow(None, numbers.number(id, range.counter));
                }
                _ => {}
            });
            walk_expressions(&function.body, &mut |expr| {
                if let ExprKind::Call(callee, arguments) = &expr.kind {
                    for (index, argument) in arguments.iter().enumerate() {
                        flow(
                            source(program, argument),
                            numbers.number(*callee, LocalId(index as u32)),
                        );
                    }
                }
            });
        }
        propagate(values, &edges, &|_, from, to| {
            let before = to.as_ref().map(BTreeSet::len);
            match (from, &mut *to) {
                (Some(more), Some(all)) => all.extend(more),
                _ => *to = None,
            }
            to.as_ref().map(BTreeSet::len) != before
        });
        modes
    }

    /// The outcome of comparing a parameter with a constant, if it is the same in every call.
    pub fn outcome(&self, program: &Program, function: FunctionId, test: &Expr) -> Option<bool> {
        let ExprKind::Compare(op, left, right) = &test.kind else {
            return None;
        };
        let Source::Local(local) = source(program, left)? else {
            return None;
        };
        if local.index() >= program.function(function).parameter_count {
            return None;
        }
        let values = self.values[self.numbers.number(function, local)].as_ref()?;
        let constant = constant_value(program, right)?;
        let mut outcomes = values.iter().map(|&it| holds(*op, it, constant, &left.ty));
        let first = outcomes.next()?;
        outcomes.all(|other| other == first).then_some(first)
    }
}

enum Source {
    Constant(i128),
    Local(LocalId),
}

fn source(program: &Program, value: &Expr) -> Option<Source> {
    match &value.kind {
        _ if !matches!(value.ty, Type::Int(_)) => None,
        ExprKind::Cast(operand) => source(program, operand),
        ExprKind::Read(place) => whole_local(place).map(Source::Local),
        ExprKind::Literal(_) | ExprKind::Constant(_) => constant_value(program, value)
            .filter(|mode| MODES.contains(mode))
            .map(Source::Constant),
        _ => None,
    }
}
