//! Structural equality, which ignores spans, notation and what is known about overflow.

use std::mem::discriminant;

use super::{Expr, ExprKind, Literal, LocalId, Place, PlaceKind, Stmt, UnaryOp};

/// `==` is stricter, but it too ignores ids, so that numbering a program changes no comparison.
macro_rules! equal_by {
    ($($node:ident($($field:ident),*);)*) => {$(
        impl PartialEq for $node {
            fn eq(&self, other: &Self) -> bool {
                $(self.$field == other.$field)&&*
            }
        }
    )*};
}

equal_by! {
    Stmt(kind, span);
    Expr(kind, ty, span);
    Place(kind, ty, span);
}

/// Decides whether a local on the left stands for a local on the right.
pub type SameLocal<'a> = &'a mut dyn FnMut(LocalId, LocalId) -> bool;

pub fn same_expr(left: &Expr, right: &Expr) -> bool {
    alike(left, right, &mut |left, right| left == right)
}

pub fn same_place(left: &Place, right: &Place) -> bool {
    alike_places(left, right, &mut |left, right| left == right)
}

pub fn alike(left: &Expr, right: &Expr, locals: SameLocal) -> bool {
    use ExprKind::*;
    if left.ty != right.ty {
        return false;
    }
    let mut same = |a: &Expr, b: &Expr| alike(a, b, locals);
    let mut all_same = |a: &[Expr], b: &[Expr]| {
        a.len() == b.len() && std::iter::zip(a, b).all(|(a, b)| same(a, b))
    };
    match (&left.kind, &right.kind) {
        (Literal(a), Literal(b)) => same_literal(*a, *b),
        (Constant(a), Constant(b)) => a == b,
        (Zero, Zero) => true,
        (Read(a), Read(b)) | (AddressOf(a), AddressOf(b)) => alike_places(a, b, locals),
        (Cast(a), Cast(b)) | (Address(a), Address(b)) | (FromAddress(a), FromAddress(b)) => {
            same(a, b)
        }
        (Unary(p, a), Unary(q, b)) => (*p == UnaryOp::Not) == (*q == UnaryOp::Not) && same(a, b),
        (Binary(p, a, c), Binary(q, b, d)) => {
            discriminant(p) == discriminant(q) && same(c, d) && same(a, b)
        }
        (Compare(p, a, c), Compare(q, b, d)) => p == q && same(a, b) && same(c, d),
        (Logical(p, a, c), Logical(q, b, d)) => p == q && same(a, b) && same(c, d),
        (Offset(a, p, c), Offset(b, q, d)) => p == q && same(a, b) && same(c, d),
        (Difference(a, c), Difference(b, d)) => same(a, b) && same(c, d),
        (Conditional(a, c, e), Conditional(b, d, f)) => same(a, b) && same(c, d) && same(e, f),
        (Aggregate(a), Aggregate(b)) => all_same(a, b),
        (Call(p, a), Call(q, b)) => p == q && all_same(a, b),
        (Memory(p, a), Memory(q, b)) => p == q && all_same(a, b),
        (Primitive(p, a), Primitive(q, b)) => p == q && all_same(a, b),
        _ => false,
    }
}

pub fn alike_places(left: &Place, right: &Place, locals: SameLocal) -> bool {
    use PlaceKind::*;
    left.ty == right.ty
        && match (&left.kind, &right.kind) {
            (Local(a), Local(b)) => locals(*a, *b),
            (Global(a), Global(b)) => a == b,
            (String(a), String(b)) => a == b,
            (Deref(a), Deref(b)) => alike(a, b, locals),
            (Field(a, i), Field(b, j)) => i == j && alike_places(a, b, locals),
            (Index(a, i), Index(b, j)) => alike_places(a, b, locals) && alike(i, j, locals),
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
