//! Builds and recognises the small shapes of code that every stage meets.

use super::{Expr, ExprKind, Literal, LocalId, Notation, Place, PlaceKind, Stmt, StmtKind, Type};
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

    /// Moves it out, leaving a placeholder that the caller overwrites or drops.
    pub fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::zero(Type::Void, self.span))
    }

    /// The value of an integer literal.
    pub fn literal_value(&self) -> Option<i128> {
        match self.kind {
            ExprKind::Literal(Literal::Int(value, _)) => Some(value),
            _ => None,
        }
    }

    /// The operand of a cast from one integer type to another.
    pub fn integer_source(&self) -> Option<&Expr> {
        match (&self.kind, &self.ty) {
            (ExprKind::Cast(operand), Type::Int(_)) if matches!(operand.ty, Type::Int(_)) => {
                Some(operand)
            }
            _ => None,
        }
    }

    /// Takes the operand of a cast, or else the expression itself.
    pub fn take_uncast(&mut self) -> Expr {
        match &mut self.kind {
            ExprKind::Cast(operand) => operand.take(),
            _ => self.take(),
        }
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

impl Stmt {
    /// Whether control never goes on to the next statement, going by this one's kind alone.
    pub fn is_jump(&self) -> bool {
        use StmtKind::{Break, Continue, Return, Stop};
        matches!(self.kind, Break(_) | Continue(_) | Return(_) | Stop(_))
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
