//! Lowers the items of an initialiser, in the order in which compilers evaluate them.

use crate::clang::ast::{self, Ast, CType, ExprKind as C};
use crate::clang::items::{Item, Step, is_text_for};
use crate::lower::emit::Emitter;
use crate::lower::emit::aggregates::Shaped;
use crate::lower::evaluator::Evaluator;
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

pub fn shaped(eval: &mut dyn Evaluator, source: &ast::Expr, ty: &CType) -> Lowered<Shaped> {
    let is_aggregate = matches!(ty, CType::Array(..) | CType::Record(_));
    match (&source.kind, ty) {
        (C::String(units), CType::Array(element, length)) => {
            let element = eval.code().ty(element, source.span)?;
            let unit = |&unit: &u32| {
                let notation = if (0x20..0x7f).contains(&unit) {
                    Notation::Character
                } else {
                    Notation::Decimal
                };
                let unit = integer_in(unit.into(), notation, U32, source.span);
                Shaped::Value(eval.code().cast(unit, &element))
            };
            Ok(Shaped::Parts(
                units.iter().take(*length as usize).map(unit).collect(),
            ))
        }
        (C::CompoundLiteral(list), _) if is_aggregate => shaped(eval, list, ty),
        (C::List(items), _) => match &items[..] {
            [] => Ok(Shaped::Zero),
            [first, ..]
                if !is_aggregate
                    || ty.is_array()
                        && first.designators.is_empty()
                        && is_text_for(&first.value, ty) =>
            {
                shaped(eval, &first.value, ty)
            }
            _ => list(eval, items, ty),
        },
        (_, CType::Array(..) | CType::VariableArray(..)) => {
            unsupported(source.span, "this way to initialise an array")
        }
        _ => {
            let start = eval.code().position();
            let value = eval.unsettled_for(source, ty)?;
            // The items of a list run one after another, so `{++i, ++i}` has two values.
            Ok(Shaped::Value(match eval.code().position() > start {
                true => eval.code().snapshot("item", value),
                false => eval.code().settle(value),
            }))
        }
    }
}

fn list(eval: &mut dyn Evaluator, list: &[ast::Initialiser], ty: &CType) -> Lowered<Shaped> {
    let mut whole = Shaped::Zero;
    let items =
        (eval.code().cx.ast.items(list, ty)).or_else(|(span, what)| unsupported(span, what))?;
    for Item { value, path, ty } in items {
        let start = eval.code().position();
        let mut new = shaped(eval, value, ty)?;
        if path.iter().any(|step| step.first != step.last) {
            evaluate_once(eval.code(), &mut new);
        }
        keep_order(eval.code(), &mut whole, &path, start);
        put(eval.code().cx.ast, &mut whole, &path, new, value.span)?;
    }
    Ok(whole)
}

fn evaluate_once(code: &mut Emitter, shaped: &mut Shaped) {
    match shaped {
        Shaped::Zero => {}
        Shaped::Value(value) => code.remove_calls_from(value),
        Shaped::Parts(parts) => parts.iter_mut().for_each(|part| evaluate_once(code, part)),
    }
}

/// C leaves the order of items open, but compilers evaluate them by position. So those before
/// `path` stay ahead of the statements from `start` on, which the item there needs.
fn keep_order(code: &mut Emitter, whole: &mut Shaped, path: &[Step], start: usize) {
    code.ahead_of(start, &mut |code, later| {
        let mut shaped = &mut *whole;
        for step in path {
            let Shaped::Parts(parts) = shaped else {
                break;
            };
            for part in parts.iter_mut().take(step.first) {
                evaluate_before(code, part, later);
            }
            let Some(inner) = parts.get_mut(step.first) else {
                break;
            };
            shaped = inner;
        }
    });
}

fn evaluate_before(code: &mut Emitter, shaped: &mut Shaped, later: &[Stmt]) {
    match shaped {
        Shaped::Value(value) if value.contains_call() || may_change(code, later, value) => {
            *value = code.snapshot("item", value.clone())
        }
        Shaped::Parts(parts) => {
            for part in parts {
                evaluate_before(code, part, later);
            }
        }
        _ => {}
    }
}

fn may_change(code: &Emitter, statements: &[Stmt], value: &Expr) -> bool {
    let mut may_change = false;
    value.walk(&mut |part| match &part.kind {
        ExprKind::Read(read) if code.locals.is_private(read) => walk_statements(
            statements,
            &mut |it| {
                may_change |=
                    matches!(&it.kind, StmtKind::Assign(place, _) if place.kind == read.kind)
            },
        ),
        ExprKind::Read(_) => may_change = true,
        _ => {}
    });
    may_change
}

fn put(ast: &Ast, shaped: &mut Shaped, path: &[Step], new: Shaped, span: Span) -> Lowered<()> {
    let [step, rest @ ..] = path else {
        *shaped = new;
        return Ok(());
    };
    if matches!(shaped, Shaped::Zero) {
        *shaped = Shaped::Parts(Vec::new());
    }
    // gcc and clang disagree on what becomes of the rest of the value.
    let Shaped::Parts(parts) = shaped else {
        return unsupported(span, "a designator that overrides part of an earlier value");
    };
    if ast.is_union(step.container) && parts.len() != step.last + 1 {
        parts.clear();
    }
    if parts.len() <= step.last {
        parts.resize(step.last + 1, Shaped::Zero);
    }
    for part in &mut parts[step.first..step.last] {
        put(ast, part, rest, new.clone(), span)?;
    }
    put(ast, &mut parts[step.last], rest, new, span)
}
