//! Looking through the conversions of a pointer.

use super::{Expr, ExprKind, Type};

impl Expr {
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
