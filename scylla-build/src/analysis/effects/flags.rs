//! Parameters that only choose a branch, and that a call passes as true or false.
//!
//! One function often either keeps its argument or copies it, as such a flag says. A call that asks
//! for the copy keeps nothing.

use crate::minic::*;

/// The flags of one call that are constant.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Flags(Vec<(LocalId, bool)>);

/// The parameters that are tested, and never change.
pub fn candidates(function: &Function) -> Vec<LocalId> {
    let (mut changes, mut tested) = (function.addressed_locals(), Vec::new());
    walk_statements(&function.body, &mut |stmt| match &stmt.kind {
        StmtKind::If(test, ..) => test.walk(&mut |it| tested.extend(local_read(it))),
        _ if let Some((local, _)) = local_assignment(stmt) => changes[local.index()] = true,
        _ => {}
    });
    tested.retain(|it| it.index() < function.parameter_count && !changes[it.index()]);
    tested.sort();
    tested.dedup();
    tested
}

impl Flags {
    /// `None` if the call has none.
    pub fn of(program: &Program, candidates: &[LocalId], arguments: &[Expr]) -> Option<Flags> {
        let flag = |&local: &LocalId| {
            let argument = &arguments[local.index()];
            match argument.kind {
                ExprKind::Literal(Literal::Bool(value)) => Some((local, value)),
                _ if !matches!(argument.ty, Type::Int(_)) => None,
                _ => match constant_value(program, argument)? {
                    value @ (0 | 1) => Some((local, value == 1)),
                    _ => None,
                },
            }
        };
        let known = Vec::from_iter(candidates.iter().filter_map(flag));
        (!known.is_empty()).then_some(Flags(known))
    }

    /// Which way a test goes, if the flags decide that.
    pub fn outcome(&self, program: &Program, test: &Expr) -> Option<bool> {
        match &test.kind {
            _ if self.0.is_empty() => None,
            ExprKind::Unary(UnaryOp::Not, test) => Some(!self.outcome(program, test)?),
            ExprKind::Logical(op, left, right) => {
                let decisive = *op == LogicalOp::Or;
                match [left, right].map(|it| self.outcome(program, it)) {
                    both if both.contains(&Some(decisive)) => Some(decisive),
                    [left, right] => left.and(right),
                }
            }
            ExprKind::Compare(op, flag, constant) if matches!(flag.ty, Type::Int(_)) => {
                let (value, constant) = (self.value(flag)?, constant_value(program, constant)?);
                Some(holds(*op, value.into(), constant, &flag.ty))
            }
            _ => self.value(test),
        }
    }

    /// No conversion changes 0 or 1.
    fn value(&self, flag: &Expr) -> Option<bool> {
        let local = local_read(flag.without_casts())?;
        Some(self.0.iter().find(|it| it.0 == local)?.1)
    }
}
