//! `malloc` and `realloc` give null for a size that no address space has room for. Where the C then
//! leaves at once, that way out is taken before the call, so that the pointer need not be optional.

use super::build::*;
use super::walk::{each_function, is_found_by_reading};
use crate::minic::*;
use crate::refine::constant_value;

/// How many statements may lie between the allocation and its test.
const FURTHEST_TEST: usize = 6;

pub fn leave_early(program: &mut Program) {
    each_function(program, &mut |program, function| {
        guard_all(program, &mut function.body)
    });
}

fn guard_all(program: &Program, block: &mut Block) {
    let mut rest = std::mem::take(block).into_iter();
    loop {
        block.extend(guard(program, rest.as_slice()));
        let Some(mut statement) = rest.next() else {
            return;
        };
        statement.blocks_mut(&mut |inner| guard_all(program, inner));
        block.push(statement);
    }
}

fn size_asked(value: &Expr) -> Option<&Expr> {
    match &value.without_casts().kind {
        ExprKind::Memory(MemoryOp::Allocate | MemoryOp::Reallocate, operands) => operands
            .last()
            .filter(|_| !operands.iter().any(Expr::contains_call)),
        _ => None,
    }
}

/// What goes before the first of these statements, if that is an allocation with a way out.
fn guard(program: &Program, statements: &[Stmt]) -> Option<Stmt> {
    let [
        Stmt {
            kind: StmtKind::Assign(place, value),
            span,
        },
        rest @ ..,
    ] = statements
    else {
        return None;
    };
    let largest = match program.machine.pointer_bytes {
        8 => 1 << 47,
        _ => IntType::Usize.wrap(-1, program.machine) / 2,
    };
    let size = size_asked(value)?;
    if constant_value(program, size).is_some_and(|it| it <= largest) {
        return None;
    }
    let failure = way_out(place, rest)?;
    let largest = hexadecimal(largest, Type::USIZE, *span);
    let test = compare(CompareOp::Greater, size.clone(), largest);
    Some(if_then(test, failure, *span))
}

/// What these statements do if `place` is null, provided that it is to leave.
fn way_out(place: &Place, statements: &[Stmt]) -> Option<Block> {
    let (mut nulls, mut path) = (vec![place], vec![cleared(place)]);
    for statement in statements
        .iter()
        .filter(|it| is_code(it))
        .take(FURTHEST_TEST)
    {
        match &statement.kind {
            StmtKind::Assign(target, value) => {
                // Another allocation may be too large as well, and is free to fail in any case.
                if !is_null(value, &nulls) {
                    size_asked(value)?;
                }
                nulls.retain(|it| !may_change(target, it));
                nulls.push(target);
                path.push(cleared(target));
            }
            StmtKind::If(test, then, _) if holds(test, &nulls) && can_repeat(then) => {
                path.extend(then.iter().filter(|it| is_code(it)).cloned());
                return Some(path);
            }
            _ => return None,
        }
    }
    None
}

fn cleared(place: &Place) -> Stmt {
    let null = Expr::zero(place.ty.clone(), place.span);
    assignment(place.clone(), null, place.span)
}

fn is_null(value: &Expr, nulls: &[&Place]) -> bool {
    matches!(&value.without_casts().kind, ExprKind::Read(place)
        if nulls.iter().any(|it| same_place(it, place)))
}

/// Whether a store to `target` may change what `place` holds, or where it is.
fn may_change(target: &Place, place: &Place) -> bool {
    let may_be_target = |place: &Place| match (&target.kind, &place.kind) {
        (PlaceKind::Local(one), PlaceKind::Local(other)) => one == other,
        (PlaceKind::Local(_), PlaceKind::Field(..))
        | (PlaceKind::Field(..), PlaceKind::Local(_)) => false,
        (PlaceKind::Field(one, left), PlaceKind::Field(other, right)) => {
            one.ty != other.ty || left == right
        }
        _ => true,
    };
    may_be_target(place) || is_found_by_reading(place, &may_be_target)
}

fn holds(test: &Expr, nulls: &[&Place]) -> bool {
    match &test.kind {
        ExprKind::Compare(CompareOp::Equal, pointer, null) => {
            null.kind == ExprKind::Zero && is_null(pointer, nulls)
        }
        ExprKind::Logical(LogicalOp::Or, left, right) => {
            holds(left, nulls) || !left.contains_call() && holds(right, nulls)
        }
        _ => false,
    }
}

/// A label is defined only once, and a block that only panics does what Rust would do anyway.
fn can_repeat(block: &Block) -> bool {
    let (mut has_label, mut only_panics) = (false, true);
    walk_statements(block, &mut |it| {
        has_label |= matches!(it.kind, StmtKind::Loop(..) | StmtKind::Labelled(..));
        only_panics &= !is_code(it) || matches!(it.kind, StmtKind::Panic(_));
    });
    !completes(block) && !has_label && !only_panics
}
