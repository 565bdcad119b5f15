//! Makes a private function give a `Bool` if it only answers 0 or 1, and callers test the answer.

use crate::minic::build::{compare, integer, plain_cast};
use crate::minic::*;

#[derive(Clone, Copy, Default)]
struct Calls {
    all: u32,
    tested: u32,
    /// Into a variable, which may then become a flag.
    saved: u32,
    ignored: u32,
}

pub fn retype_predicates(program: &mut Program) {
    let mut is_predicate: Vec<bool> = (program.functions.iter())
        .map(|function| answers_yes_or_no(program, function))
        .collect();
    if !is_predicate.contains(&true) {
        return;
    }
    let calls = count_calls(program);
    for (index, calls) in calls.iter().enumerate() {
        let fitting = calls.tested + calls.saved;
        is_predicate[index] &= fitting > 0 && fitting + calls.ignored == calls.all;
    }
    let (folder, functions) = Folder::split(program);
    for (index, function) in functions.iter_mut().enumerate() {
        let own = is_predicate[index];
        if own {
            function.result = Type::Bool;
        }
        walk_statements_mut(&mut function.body, &mut |stmt| {
            stmt.expressions_mut(&mut |expr| {
                folder.change_parts(expr, &|part| retype_call(part, &is_predicate));
            });
            match &mut stmt.kind {
                StmtKind::Eval(call) => *call = call.take_uncast(),
                StmtKind::Return(Some(value)) if own => {
                    let zero = integer(0, value.ty.clone(), value.span);
                    *value = folder.simplified(compare(CompareOp::NotEqual, value.take(), zero));
                }
                _ => {}
            }
        });
    }
}

fn answers_yes_or_no(program: &Program, function: &Function) -> bool {
    let item = &function.item;
    if item.public || item.crossing.is_some() || int_type(&function.result).is_none() {
        return false;
    }
    let (mut fits, mut answers) = (true, [false; 2]);
    walk_statements(&function.body, &mut |stmt| {
        if let StmtKind::Return(Some(value)) = &stmt.kind {
            match answer(program, value) {
                Some(Some(known)) => answers[usize::from(known)] = true,
                Some(None) => answers = [true; 2],
                None => fits = false,
            }
        }
    });
    fits && answers == [true; 2]
}

/// If the value is a truth, which one where that is known.
fn answer(program: &Program, value: &Expr) -> Option<Option<bool>> {
    let literal = match &value.integer_source().unwrap_or(value).kind {
        ExprKind::Cast(operand) => return (operand.ty == Type::Bool).then_some(None),
        ExprKind::Literal(literal) => *literal,
        // Any other name says more than `true` would.
        ExprKind::Constant(id) => {
            let Constant { item, value, .. } = program.constant(*id);
            matches!(&*item.name.to_lowercase(), "true" | "false").then_some(*value)?
        }
        _ => return None,
    };
    match literal {
        Literal::Int(bit @ (0 | 1), _) => Some(Some(bit == 1)),
        _ => None,
    }
}

fn callee(expr: &Expr) -> Option<usize> {
    match expr.kind {
        ExprKind::Call(id, _) => Some(id.index()),
        _ => None,
    }
}

fn count_calls(program: &Program) -> Vec<Calls> {
    let mut calls = vec![Calls::default(); program.functions.len()];
    for function in &program.functions {
        walk_statements(&function.body, &mut |stmt| {
            if let Some(callee) = local_assignment(stmt).and_then(|(_, value)| callee(value)) {
                calls[callee].saved += 1;
            } else if let StmtKind::Eval(call) = &stmt.kind
                && let Some(callee) = callee(call)
            {
                calls[callee].ignored += 1;
            }
        });
        walk_expressions(&function.body, &mut |expr| match &expr.kind {
            ExprKind::Call(id, _) => calls[id.index()].all += 1,
            ExprKind::Compare(op, left, right)
                if op.is_equality()
                    && matches!(right.literal_value(), Some(0 | 1))
                    && let Some(callee) = callee(left) =>
            {
                calls[callee].tested += 1;
            }
            _ => {}
        });
    }
    calls
}

/// Returns whether `expr` was a call of a predicate.
fn retype_call(expr: &mut Expr, is_predicate: &[bool]) -> bool {
    let is_call = callee(expr).is_some_and(|callee| is_predicate[callee]);
    if is_call {
        let ty = std::mem::replace(&mut expr.ty, Type::Bool);
        *expr = plain_cast(expr.take(), ty);
    }
    is_call
}
