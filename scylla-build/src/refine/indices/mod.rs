//! Gives the type `Usize` to the locals, private parameters and private constants that are mostly
//! used as indices and whose values all fit it.

mod choice;
mod conversion;

use super::interval::Interval;
use super::named_constants::retypable_constants;
use super::ranges::Extremes;
use crate::minic::*;

pub fn retype_indices(program: &mut Program, extremes: &[Vec<Extremes>]) {
    let variables = Variables::of(program, extremes);
    let chosen = choice::choose(program, &variables);
    conversion::convert(program, &variables, &chosen);
}

/// Numbers the constants, then the locals of each function.
struct Variables<'a> {
    extremes: &'a [Vec<Extremes>],
    first_local: Vec<usize>,
    can_be_index: Vec<bool>,
}

impl<'a> Variables<'a> {
    fn of(program: &Program, extremes: &'a [Vec<Extremes>]) -> Self {
        let machine = program.machine;
        let fits = |values: Interval| values.fits(IntType::Usize, machine);
        let mut can_be_index = retypable_constants(program);
        for (index, constant) in program.constants.iter().enumerate() {
            can_be_index[index] &= constant.ty != Type::USIZE
                && matches!(constant.value, Literal::Int(value, _) if fits(Interval::only(value)));
        }
        let mut first_local = Vec::new();
        for (function, extremes) in program.functions.iter().zip(extremes) {
            let first = can_be_index.len();
            first_local.push(first);
            for (index, local) in function.locals.iter().enumerate() {
                let is_api = function.item.public && index < function.parameter_count;
                let is_word = int_type(&local.ty).is_some_and(|ty| {
                    ty != IntType::Usize && (32..=64).contains(&ty.bits(machine))
                });
                can_be_index.push(!is_api && is_word && extremes[index].values.is_some_and(fits));
            }
            walk_statements(&function.body, &mut |stmt| {
                if let StmtKind::Loop(_, LoopKind::Range(range), _) = &stmt.kind {
                    let index = range.counter.index();
                    can_be_index[first + index] &= extremes[index].end.is_some_and(|end| {
                        // A negative end can be raised to 0 only if the range is then still empty.
                        let skips_zero = extremes[index].values.is_some_and(|all| all.low > 0);
                        let may_raise = !end.is_unknown() && (!range.inclusive || skips_zero);
                        fits(end) || may_raise && fits(Interval::only(end.high))
                    });
                }
            });
        }
        Variables {
            extremes,
            first_local,
            can_be_index,
        }
    }

    fn scope(&'a self, folder: Folder<'a>, function: usize) -> Scope<'a> {
        Scope {
            folder,
            variables: self,
            function,
        }
    }
}

/// What is known about the expressions of one function.
#[derive(Clone, Copy)]
struct Scope<'a> {
    folder: Folder<'a>,
    variables: &'a Variables<'a>,
    function: usize,
}

impl Scope<'_> {
    fn local(self, local: LocalId) -> usize {
        self.variables.first_local[self.function] + local.index()
    }

    fn parameter(self, function: FunctionId, index: usize) -> usize {
        self.variables.first_local[function.index()] + index
    }

    fn extremes(self, local: LocalId) -> Extremes {
        self.variables.extremes[self.function][local.index()]
    }

    /// The variable that an expression is, if it could be retyped.
    fn candidate(self, expr: &Expr) -> Option<usize> {
        let variable = match expr.kind {
            ExprKind::Constant(id) => id.index(),
            _ => self.local(local_read(expr)?),
        };
        self.variables.can_be_index[variable].then_some(variable)
    }

    fn bounds(self, expr: &Expr) -> Interval {
        let known = |inner: &Expr| self.extremes(local_read(inner)?).values;
        self.folder.bounds_given(expr, &known)
    }

    /// Whether `Usize` holds every value of an integer. `is_natural` says that where it stands,
    /// it is known not to be negative.
    fn fits(self, expr: &Expr, is_natural: bool) -> bool {
        let mut bounds = self.bounds(expr);
        if is_natural && !bounds.is_unknown() {
            bounds.low = bounds.low.max(0);
        }
        int_type(&expr.ty).is_some() && bounds.fits(IntType::Usize, self.folder.machine)
    }

    /// If an operator gives the same value in `Usize`, whether its left operand is natural.
    fn movable(self, expr: &Expr, is_natural: bool) -> Option<bool> {
        let (ExprKind::Binary(op, left, right), Type::Int(ty)) = (&expr.kind, &expr.ty) else {
            return None;
        };
        if op.overflow() == Some(Overflow::Wraps) || !self.fits(expr, is_natural) {
            return None;
        }
        let (machine, rights) = (self.folder.machine, self.bounds(right));
        let is_exact = match op {
            BinaryOp::ShiftLeft => {
                (self.bounds(left).exact(*op, rights, *ty, machine)).fits(*ty, machine)
            }
            _ => true,
        };
        let right_fits = match op.is_shift() {
            true => {
                i128::from(self.folder.bits(*ty)).min(rights.high.saturating_add(1))
                    <= i128::from(self.folder.bits(IntType::Usize))
            }
            false => rights.fits(IntType::Usize, machine),
        };
        let left_is_natural = match op {
            BinaryOp::Subtract(_) => true,
            BinaryOp::Multiply(_) => rights.low > 0,
            _ => false,
        };
        (is_exact && right_fits && self.fits(left, left_is_natural)).then_some(left_is_natural)
    }
}
