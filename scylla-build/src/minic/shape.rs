//! Builds and recognises the small shapes of code that every stage meets.

use super::*;
use crate::source::Span;

impl Place {
    pub fn local(id: LocalId, ty: Type, span: Span) -> Place {
        let kind = PlaceKind::Local(id);
        Place::new(kind, ty, span)
    }
}

impl Expr {
    pub fn read(place: Place) -> Expr {
        let (ty, span) = (place.ty.clone(), place.span);
        Expr::new(ExprKind::Read(Box::new(place)), ty, span)
    }

    /// The value that a local of this type starts with.
    pub fn zero(ty: Type, span: Span) -> Expr {
        let kind = match ty {
            Type::Bool => ExprKind::Literal(Literal::Bool(false)),
            Type::Int(_) => ExprKind::Literal(Literal::Int(0, Notation::Decimal)),
            Type::Float(_) => ExprKind::Literal(Literal::Float(0.0)),
            _ => ExprKind::Zero,
        };
        Expr::new(kind, ty, span)
    }

    /// The pointer before any conversion to another pointer type.
    pub fn without_casts(&self) -> &Expr {
        match &self.kind {
            ExprKind::Cast(operand) if self.ty.is_pointer() => operand.without_casts(),
            _ => self,
        }
    }

    /// The pointer before its type was forgotten, by conversions to `void *` or to bytes.
    pub fn without_void_casts(&self) -> &Expr {
        match (&self.kind, self.ty.pointee()) {
            (ExprKind::Cast(operand), Some(&Type::Void | &Type::U8)) => {
                operand.without_void_casts()
            }
            _ => self,
        }
    }
}

pub fn whole_local(place: &Place) -> Option<LocalId> {
    match place.kind {
        PlaceKind::Local(local) => Some(local),
        _ => None,
    }
}

pub fn local_read(expr: &Expr) -> Option<LocalId> {
    match &expr.kind {
        ExprKind::Read(place) => whole_local(place),
        _ => None,
    }
}

/// The local and value of `local = value`.
pub fn local_assignment(stmt: &Stmt) -> Option<(LocalId, &Expr)> {
    match &stmt.kind {
        StmtKind::Assign(place, value) => Some((whole_local(place)?, value)),
        _ => None,
    }
}
