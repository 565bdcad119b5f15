//! Gives a private constant the type that most of its uses convert it to.

use std::collections::BTreeMap;

use super::interval::Interval;
use crate::minic::build::plain_cast;
use crate::minic::*;

/// For each constant, whether it is private and stands only where a cast of it could.
pub fn retypable_constants(program: &Program) -> Vec<bool> {
    let mut retypable: Vec<bool> = (program.constants.iter())
        .map(|constant| !constant.item.public && int_type(&constant.ty).is_some())
        .collect();
    let mut pin = |expr: &Expr| {
        if let ExprKind::Constant(id) = expr.kind {
            retypable[id.index()] = false;
        }
    };
    for global in &program.globals {
        global.value.walk(&mut |expr| pin(expr));
    }
    for function in &program.functions {
        walk_statements(&function.body, &mut |stmt| {
            if let StmtKind::Match { arms, .. } = &stmt.kind {
                for arm in arms {
                    for case in &arm.cases {
                        pin(&case.low);
                        case.high.iter().for_each(&mut pin);
                    }
                }
            }
        });
    }
    retypable
}

pub fn retype_constants(program: &mut Program) {
    let mut uses = vec![BTreeMap::<IntType, i32>::new(); program.constants.len()];
    for function in &program.functions {
        walk_expressions(&function.body, &mut |expr| {
            let source = expr.integer_source().unwrap_or(expr);
            if let (ExprKind::Constant(id), Type::Int(ty)) = (&source.kind, &expr.ty) {
                *uses[id.index()].entry(*ty).or_default() += 1;
                // The constant inside a cast is about to be counted as a use of its own type.
                if let Some(own) = expr
                    .integer_source()
                    .and_then(|source| int_type(&source.ty))
                {
                    *uses[id.index()].entry(own).or_default() -= 1;
                }
            }
        });
    }
    let (machine, retypable) = (program.machine, retypable_constants(program));
    let mut changed = false;
    for (index, constant) in program.constants.iter_mut().enumerate() {
        let (Literal::Int(value, _), Some(own)) = (constant.value, int_type(&constant.ty)) else {
            continue;
        };
        let values = Interval::only(value).wrapped(own, machine);
        let mut favourite = None;
        for (&ty, &count) in &uses[index] {
            if retypable[index] && values.fits(ty, machine) {
                // On a tie, it keeps its own type.
                favourite = favourite.max(Some((count, ty == own, ty)));
            }
        }
        if let Some((_, false, ty)) = favourite {
            constant.ty = Type::Int(ty);
            changed = true;
        }
    }
    if !changed {
        return;
    }
    for function in &mut program.functions {
        walk_statements_mut(&mut function.body, &mut |stmt| {
            stmt.expressions_mut(&mut |expr| recast(expr, &program.constants));
        });
    }
}

fn recast(expr: &mut Expr, constants: &[Constant]) {
    let ExprKind::Constant(id) = expr.integer_source().unwrap_or(expr).kind else {
        return expr.children_mut(&mut |child| recast(child, constants));
    };
    let constant = Expr::new(
        ExprKind::Constant(id),
        constants[id.index()].ty.clone(),
        expr.span,
    );
    *expr = plain_cast(constant, expr.ty.clone());
}
