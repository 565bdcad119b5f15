//! Makes a `Bool` of each integer local that is only set to 0 or 1 and only tested.

use super::locals::{mention_counts, plain_locals};
use crate::minic::build::{boolean, negated, read_local};
use crate::minic::*;

#[derive(Clone, Copy, Default)]
struct Mentions {
    /// Mentions that a `Bool` can serve.
    fitting: u32,
    is_tested: bool,
}

pub fn retype_flags(folder: Folder, function: &mut Function) {
    let mut uses = vec![Mentions::default(); function.locals.len()];
    walk_statements(&function.body, &mut |stmt| {
        if let Some((local, value)) = local_assignment(stmt)
            && is_truth(folder, value)
        {
            uses[local.index()].fitting += 1;
        }
    });
    if uses.iter().all(|uses| uses.fitting == 0) {
        return;
    }
    walk_expressions(&function.body, &mut |expr| {
        if let Some((local, _)) = test_of(expr) {
            uses[local.index()].fitting += 1;
            uses[local.index()].is_tested = true;
        }
    });
    let (counts, plain) = (mention_counts(function), plain_locals(function));
    let mut is_flag = vec![false; uses.len()];
    for index in function.parameter_count..uses.len() {
        if plain[index] && uses[index].is_tested && uses[index].fitting == counts[index] {
            is_flag[index] = true;
            function.locals[index].ty = Type::Bool;
        }
    }
    if !is_flag.contains(&true) {
        return;
    }
    rewrite_expressions(&mut function.body, &mut |expr| {
        if let Some((local, if_set)) = test_of(expr).filter(|(local, _)| is_flag[local.index()]) {
            let flag = read_local(local, Type::Bool, expr.span);
            *expr = if if_set { flag } else { negated(flag) };
        }
    });
    walk_statements_mut(&mut function.body, &mut |stmt| {
        if let StmtKind::Assign(place, value) = &mut stmt.kind
            && whole_local(place).is_some_and(|local| is_flag[local.index()])
        {
            place.ty = Type::Bool;
            *value = match folder.value(value) {
                Some(constant) => boolean(constant != 0, value.span),
                None => value.take_uncast(),
            };
        }
    });
}

fn is_truth(folder: Folder, value: &Expr) -> bool {
    let is_widened = matches!(&value.kind, ExprKind::Cast(operand) if operand.ty == Type::Bool);
    int_type(&value.ty).is_some() && (is_widened || matches!(folder.value(value), Some(0 | 1)))
}

/// The local that is compared with a literal 0 or 1, and the answer when it holds 1. A named
/// constant does not count: that is a choice between two states, which keep their names.
fn test_of(expr: &Expr) -> Option<(LocalId, bool)> {
    let ExprKind::Compare(op, left, right) = &expr.kind else {
        return None;
    };
    let value = right
        .literal_value()
        .filter(|value| op.is_equality() && matches!(value, 0 | 1))?;
    Some((local_read(left)?, (*op == CompareOp::Equal) == (value == 1)))
}
