//! Removes the branches, loops, braces and self-assignments that make no difference, as many do
//! once their dead stores and the code for their pointers are gone.

use super::conditions::joined;
use super::edit::{keep, splice, take};
use super::effects::{is_broken_out_of, is_constant, is_pure, keep_effects};
use super::fold::negated;
use super::scalars::is_integer;
use super::types::Types;
use crate::rust::tree::{BinaryOp, Block, Expr, Stmt};
use std::mem;

pub fn simplify(body: &mut Block, types: &Types) {
    body.rewrite_blocks(&mut |block| {
        block.replace_each(|statement, list| {
            let is_replaced = match statement {
                Stmt::Expr(expr) => replace(expr, list, types),
                Stmt::Assign(place, value) => place == value && is_pure(place),
                _ => false,
            };
            if !is_replaced {
                keep(statement, list);
            }
        });
    });
}

/// Improves a statement in place, or adds others to the list and returns true.
fn replace(expr: &mut Expr, list: &mut Vec<Stmt>, types: &Types) -> bool {
    let mut is_empty = true;
    expr.blocks(&mut |block| is_empty &= !block.has_code());
    match expr {
        Expr::If(subject, ..) | Expr::Match(subject, _) if is_empty => {
            keep_simplified_effects(take(subject), list, types);
            expr.blocks_mut(&mut |comments| splice(comments, list));
        }
        Expr::Match(subject, arms) if arms.len() == 1 && arms[0].patterns.is_empty() => {
            keep_simplified_effects(take(subject), list, types);
            splice(&mut arms[0].body, list);
        }
        Expr::Match(subject, arms) => {
            if let [case, default] = arms.as_mut_slice()
                && default.patterns.is_empty()
                && let Some(test) = test_for(subject, &case.patterns, types)
            {
                let (then, otherwise) = (mem::take(&mut case.body), mem::take(&mut default.body));
                *expr = Expr::If(Box::new(test), then, Some(otherwise));
                return replace(expr, list, types);
            }
            return false;
        }
        Expr::If(condition, then, otherwise) => {
            if let Some(statement) = as_truth_value(condition, then, otherwise, types) {
                list.push(statement);
                return true;
            }
            if !then.has_code()
                && !matches!(**condition, Expr::Let(..))
                && let Some(otherwise) = otherwise
            {
                **condition = negated(take(condition), types);
                mem::swap(then, otherwise);
            }
            // An `else` that only explains itself stays.
            otherwise.take_if(|block| block.statements.iter().all(Stmt::is_blank));
            return false;
        }
        Expr::While(_, condition, _) if **condition == Expr::Bool(false) => {}
        Expr::While(label, condition, body) if **condition == Expr::Bool(true) => {
            *expr = Expr::Loop(label.take(), mem::take(body));
            return false;
        }
        Expr::For(_, _, range, body)
            if is_empty && matches!(**range, Expr::Range { .. }) && is_pure(range) =>
        {
            splice(body, list);
        }
        Expr::For(_, _, range, _) if has_no_rounds(range) => {}
        Expr::Block(label, body) if !is_broken_out_of(label, body) => splice(body, list),
        _ => return false,
    }
    true
}

fn has_no_rounds(range: &Expr) -> bool {
    match range.as_range() {
        Some((Expr::Int { value: start, .. }, Expr::Int { value: end, .. }, inclusive)) => {
            start > end || start == end && !inclusive
        }
        _ => false,
    }
}

/// The condition under which `subject` matches, if that is short.
fn test_for(subject: &Expr, patterns: &[Expr], types: &Types) -> Option<Expr> {
    let equals = |value: &Expr| {
        let [subject, copy] = [subject, value].map(|it| Box::new(it.clone()));
        let is_number = is_constant(value) && types.of(value).is_some_and(is_integer);
        is_number.then_some(Expr::Binary(BinaryOp::Equal, subject, copy))
    };
    match (subject, patterns) {
        (_, [value]) => equals(value),
        (Expr::Variable(_), [one, other]) => {
            Some(joined(BinaryOp::Or, equals(one)?, equals(other)?))
        }
        _ => None,
    }
}

/// `if c { return true; } else { return false; }` as `return c;`, and likewise for an assignment.
fn as_truth_value(
    condition: &mut Expr,
    then: &Block,
    otherwise: &Option<Block>,
    types: &Types,
) -> Option<Stmt> {
    let (first, second) = (only_statement(then)?, only_statement(otherwise.as_ref()?)?);
    let (place, values) = match (first, second) {
        (Stmt::Expr(Expr::Return(Some(a))), Stmt::Expr(Expr::Return(Some(b)))) => {
            (None, (&**a, &**b))
        }
        (Stmt::Assign(place, a), Stmt::Assign(again, b)) if place == again => (Some(place), (a, b)),
        _ => return None,
    };
    let value = match values {
        _ if matches!(condition, Expr::Let(..)) => return None,
        (Expr::Bool(true), Expr::Bool(false)) => take(condition),
        (Expr::Bool(false), Expr::Bool(true)) => negated(take(condition), types),
        _ => return None,
    };
    Some(match place {
        Some(place) => Stmt::Assign(place.clone(), value),
        None => Stmt::Expr(Expr::Return(Some(Box::new(value)))),
    })
}

/// The generator follows each jump with an `unreachable!()`.
fn only_statement(block: &Block) -> Option<&Stmt> {
    match &block.statements[..] {
        [only] | [only @ Stmt::Expr(Expr::Return(_)), Stmt::Expr(_)] => Some(only),
        _ => None,
    }
}

fn keep_simplified_effects(expr: Expr, list: &mut Vec<Stmt>, types: &Types) {
    let mut effects = Block::default();
    keep_effects(expr, &mut effects.statements);
    simplify(&mut effects, types);
    splice(&mut effects, list);
}
