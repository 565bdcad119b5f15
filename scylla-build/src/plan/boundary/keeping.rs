//! Parameters that the library keeps after the call, and that it can as well keep a copy of.

use std::collections::BTreeSet;

use super::Parameter;
use crate::analysis::{Holder, Uses};
use crate::fixpoint::reachable;
use crate::minic::*;
use crate::plan::handles;
use crate::plan::planner::Planner;

/// Whether nothing could tell a copy from the caller's own memory. Without `const`, the caller
/// may mean to change that later.
pub fn can_keep_copy(planner: &Planner, id: FunctionId, local: LocalId, of: &Parameter) -> bool {
    let (program, declared) = (planner.program, planner.program.function(id).local(local));
    let ty = &declared.ty;
    let uses = planner.analysis.uses(&Holder::Local(id, local));
    let is_plain =
        |it: &Type| program.size_of(it) > 0 && *it != Type::Void && !program.holds_pointer(it);
    handles::are_allowed(program)
        && declared.points_at_const
        && of.copied.is_some()
        && ty.pointee().is_some_and(is_plain)
        && !uses.any(Uses::IDENTIFIED)
        && !(uses.any(Uses::COMPARED)
            && (is_compared_with_another(planner, id, local) || is_recognised(program, ty)))
}

/// Whether another parameter that is compared could point into the same numbers.
fn is_compared_with_another(planner: &Planner, id: FunctionId, local: LocalId) -> bool {
    let (program, function) = (planner.program, planner.program.function(id));
    let mut parameters = (0..).map(LocalId).zip(function.parameters());
    parameters.any(|(other, Local { ty, .. })| {
        other != local
            && planner.analysis.local(id, other).any(Uses::COMPARED)
            && !program.holds_pointer(ty.pointee_or_self())
    })
}

/// Whether a public function asks if its argument of this type is some other pointer, as it came.
fn is_recognised(program: &Program, ty: &Type) -> bool {
    let mut public = Vec::new();
    for id in handles::public_functions(program) {
        let parameters = (0..).map(LocalId).zip(program.function(id).parameters());
        public.extend(parameters.filter(|it| it.1.ty == *ty).map(|it| (id, it.0)));
    }
    let mut is_compared = false;
    reachable(public, |(id, local)| {
        let (body, mut is_moved) = (&program.function(id).body, false);
        walk_statements(body, &mut |statement| {
            is_moved |= matches!(&statement.kind, StmtKind::Assign(place, _)
                if place.kind == PlaceKind::Local(local));
        });
        let is_it = |value: &Expr| {
            !is_moved
                && matches!(&value.without_casts().kind, ExprKind::Read(place)
                    if place.kind == PlaceKind::Local(local))
        };
        let mut passed = BTreeSet::new();
        walk_expressions(body, &mut |value| match &value.kind {
            ExprKind::Compare(CompareOp::Equal | CompareOp::NotEqual, left, right) => {
                is_compared |= right.kind != ExprKind::Zero && (is_it(left) || is_it(right));
            }
            ExprKind::Call(callee, arguments) => {
                let arguments = (0..).map(LocalId).zip(arguments);
                passed.extend(arguments.filter(|it| is_it(it.1)).map(|it| (*callee, it.0)));
            }
            _ => {}
        });
        passed
    });
    is_compared
}
