//! Recognises a rotation written as two shifts.

use crate::minic::build::expr;
use crate::minic::*;

impl Folder<'_> {
    pub fn rotation(self, whole: &Expr) -> Option<Expr> {
        use BinaryOp::*;
        let ExprKind::Binary(join @ (Or | Xor | Add(_)), first, second) = &whole.kind else {
            return None;
        };
        let (ExprKind::Binary(first_op, value, a), ExprKind::Binary(second_op, again, b)) =
            (&first.kind, &second.kind)
        else {
            return None;
        };
        let (first_way, second_way) = match (first_op, second_op) {
            (ShiftLeft, ShiftRight) => ("rotate_left", "rotate_right"),
            (ShiftRight, ShiftLeft) => ("rotate_right", "rotate_left"),
            _ => return None,
        };
        let ty = int_type(&whole.ty).filter(|ty| !ty.is_signed())?;
        let width = i128::from(self.bits(ty));
        // With masks both counts can be 0, and then only `|` gives the value back.
        let may_mask = *join == Or;
        let (method, count) = match self.rotation_count(a, b, width, may_mask) {
            Some(count) => (first_way, count),
            None => (second_way, self.rotation_count(b, a, width, may_mask)?),
        };
        if !same_expr(value, again) || whole.contains_call() {
            return None;
        }
        let count = self.cast(count.clone(), &Type::Int(IntType::U32));
        let kind = ExprKind::Primitive(Primitive::Core(method), vec![(**value).clone(), count]);
        Some(expr(kind, whole.ty.clone(), whole.span))
    }

    /// What to rotate by, if `rest` is what `count` leaves of the width. A shift by the whole
    /// width is undefined, so without masks neither count is 0.
    fn rotation_count<'e>(
        self,
        count: &'e Expr,
        rest: &Expr,
        width: i128,
        may_mask: bool,
    ) -> Option<&'e Expr> {
        if let (Some(a), Some(b)) = (self.value(count), self.value(rest)) {
            return ((1..width).contains(&a) && b == width - a).then_some(count);
        }
        let (count, rest, is_masked) = match self.unmasked(rest, width).filter(|_| may_mask) {
            Some(rest) => (self.unmasked(count, width).unwrap_or(count), rest, true),
            None => (count, rest, false),
        };
        let subtracted = match &low_bits(rest).kind {
            ExprKind::Unary(UnaryOp::Negate(_), operand) if is_masked => operand,
            ExprKind::Binary(BinaryOp::Subtract(_), from, operand) => {
                let from = self.value(from)?;
                (from == width || from == 0 && is_masked).then_some(operand)?
            }
            _ => return None,
        };
        same_expr(low_bits(subtracted), low_bits(count)).then_some(count)
    }

    /// The `n` of `n & (width - 1)` or, if it is unsigned, of `n % width`.
    fn unmasked(self, count: &Expr, width: i128) -> Option<&Expr> {
        let ExprKind::Binary(op, operand, mask) = &count.kind else {
            return None;
        };
        let wanted = match op {
            BinaryOp::And => width - 1,
            BinaryOp::Remainder if !int_type(&count.ty)?.is_signed() => width,
            _ => return None,
        };
        (self.value(mask)? == wanted).then_some(operand)
    }
}

/// Only the low eight bits of a count matter, and no cast between integers changes them.
fn low_bits(count: &Expr) -> &Expr {
    count.integer_source().map_or(count, low_bits)
}
