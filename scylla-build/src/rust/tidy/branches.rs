//! Removes the branches, loops, braces and self-assignments that make no difference.

use super::edit::{keep, splice, take};
use super::effects::{
    block_diverges, has_statements, is_broken_out_of, is_constant, is_pure, keep_effects, size,
};
use super::fold::negated;
use super::types::{Types, is_integer};
use crate::rust::tree::{BinaryOp, Block, Expr, Stmt};
use std::mem;

/// In nodes. A larger condition would not stay on one line.
const LARGEST_MERGED: usize = 13;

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
        Expr::Block(label, body) if !is_broken_out_of(label, body) => splice(body, list),
        _ => return false,
    }
    true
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

/// Turns `if a { if b { x } }` into `if a && b { x }`, and `if a { x } else if b { x }` into
/// `if a || b { x }`.
pub fn merge_conditions(body: &mut Block) {
    body.rewrite(&mut |expr| {
        let Expr::If(outer, then, otherwise) = expr else {
            return;
        };
        if otherwise.is_none()
            && let [Stmt::Expr(Expr::If(inner, innermost, None))] = then.statements.as_mut_slice()
            && is_plain(outer)
            && is_plain(inner)
        {
            **outer = joined(BinaryOp::And, take(outer), take(inner));
            *then = mem::take(innermost);
        } else if let Some(Block { statements, tail }) = otherwise
            && let ([Stmt::Expr(next)], None) | ([], Some(next)) =
                (statements.as_mut_slice(), tail.as_deref_mut())
            && let Expr::If(second, same, rest) = next
            && same == then
            && is_plain(outer)
            && is_plain(second)
        {
            **outer = joined(BinaryOp::Or, take(outer), take(second));
            *otherwise = rest.take();
        }
    });
}

/// Turns `if a { return x } if b { return x }` into `if a || b { return x }`.
pub fn merge_exits(body: &mut Block) {
    body.rewrite_blocks(&mut |block| {
        block.replace_each(|statement, list| {
            if let Some(Stmt::Expr(Expr::If(first, exit, None))) = list.last_mut()
                && let Stmt::Expr(Expr::If(second, same, None)) = statement
                && (size(first) + size(second) <= LARGEST_MERGED && same == exit)
                && (is_plain(first) && is_plain(second) && block_diverges(exit))
            {
                **first = joined(BinaryOp::Or, take(first), take(second));
            } else {
                keep(statement, list);
            }
        });
    });
}

fn is_plain(test: &Expr) -> bool {
    !matches!(test, Expr::Let(..)) && !test.any(&mut has_statements)
}

/// Groups to the left, which needs no parentheses.
fn joined(joint: BinaryOp, first: Expr, second: Expr) -> Expr {
    match second {
        Expr::Binary(inner, left, right) if inner == joint => {
            Expr::Binary(joint, Box::new(joined(joint, first, *left)), right)
        }
        _ => Expr::Binary(joint, Box::new(first), Box::new(second)),
    }
}

/// Turns `loop { if !c { break } … }` into `while c { … }`.
pub fn introduce_while(body: &mut Block, types: &Types) {
    body.rewrite(&mut |expr| {
        let Expr::Loop(label, body) = expr else {
            return;
        };
        let Some(first) = body.statements.iter().position(Stmt::is_code) else {
            return;
        };
        if let Stmt::Expr(Expr::If(condition, then, None)) = &mut body.statements[first]
            && then.statements == [Stmt::Expr(Expr::Break(label.clone()))]
            && is_plain(condition)
        {
            let condition = Box::new(negated(take(condition), types));
            body.remove(first);
            *expr = Expr::While(label.take(), condition, mem::take(body));
        }
    });
}
