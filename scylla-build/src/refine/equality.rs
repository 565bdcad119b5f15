//! Structural equality, which ignores spans, notation and what is known about overflow.

use super::syntax::with_overflow;
use crate::minic::*;

/// Decides whether a local on the left stands for a local on the right.
pub type SameLocal<'a> = &'a mut dyn FnMut(LocalId, LocalId) -> bool;

pub fn same(left: &Expr, right: &Expr) -> bool {
    same_expr(left, right, &mut |left, right| left == right)
}

pub fn same_expr(left: &Expr, right: &Expr, locals: SameLocal) -> bool {
    use ExprKind::*;
    let same_node = match (&left.kind, &right.kind) {
        (Literal(a), Literal(b)) => same_literal(*a, *b),
        (Constant(a), Constant(b)) => a == b,
        (Read(a), Read(b)) | (AddressOf(a), AddressOf(b)) => return same_place(a, b, locals),
        (Unary(a, _), Unary(b, _)) => (*a == UnaryOp::Not) == (*b == UnaryOp::Not),
        (Binary(a, ..), Binary(b, ..)) => {
            with_overflow(*a, Overflow::Wraps) == with_overflow(*b, Overflow::Wraps)
        }
        (Compare(a, ..), Compare(b, ..)) => a == b,
        (Logical(a, ..), Logical(b, ..)) => a == b,
        (Offset(_, a, _), Offset(_, b, _)) => a == b,
        (Call(a, _), Call(b, _)) => a == b,
        (Memory(a, _), Memory(b, _)) => a == b,
        (Primitive(a, _), Primitive(b, _)) => a == b,
        (Zero, Zero)
        | (Aggregate(_), Aggregate(_))
        | (Conditional(..), Conditional(..))
        | (Cast(_), Cast(_))
        | (Address(_), Address(_))
        | (Difference(..), Difference(..)) => true,
        _ => false,
    };
    if !same_node || left.ty != right.ty {
        return false;
    }
    let (mut lefts, mut rights) = (Vec::new(), Vec::new());
    left.children(&mut |child| lefts.push(child));
    right.children(&mut |child| rights.push(child));
    lefts.len() == rights.len()
        && std::iter::zip(lefts, rights).all(|(a, b)| same_expr(a, b, locals))
}

pub fn same_place(left: &Place, right: &Place, locals: SameLocal) -> bool {
    use PlaceKind::*;
    left.ty == right.ty
        && match (&left.kind, &right.kind) {
            (Local(a), Local(b)) => locals(*a, *b),
            (Global(a), Global(b)) => a == b,
            (String(a), String(b)) => a == b,
            (Deref(a), Deref(b)) => same_expr(a, b, locals),
            (Field(a, i), Field(b, j)) => i == j && same_place(a, b, locals),
            (Index(a, i), Index(b, j)) => same_place(a, b, locals) && same_expr(i, j, locals),
            _ => false,
        }
}

fn same_literal(left: Literal, right: Literal) -> bool {
    match (left, right) {
        (Literal::Int(a, _), Literal::Int(b, _)) => a == b,
        (Literal::Float(a), Literal::Float(b)) => a.to_bits() == b.to_bits(),
        _ => left == right,
    }
}
