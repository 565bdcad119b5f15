//! Mini-C leaves the order of operands open. Where a call among them could change a pointer that
//! another reads, the facts have to hold before and after that call.

use super::Premises;
use crate::minic::{Expr, ExprKind, PlaceKind, Type};

pub fn matters(premises: Premises, operands: &[&Expr]) -> bool {
    let orders = operands.iter().map(|it| order_of(premises, it));
    orders.fold(Order::default(), Order::beside).matters
}

fn order_of(premises: Premises, expr: &Expr) -> Order {
    let mut order = Order::default();
    let sequenced = matches!(expr.kind, ExprKind::Logical(..) | ExprKind::Conditional(..));
    expr.children(&mut |child| {
        let child = order_of(premises, child);
        order = if sequenced {
            order.then(child)
        } else {
            order.beside(child)
        };
    });
    match &expr.kind {
        ExprKind::Call(_, arguments) => {
            let reaches_slots = |argument: &Expr| match argument.ty.pointee() {
                Some(pointee) => *pointee == Type::Void || premises.program.holds_pointer(pointee),
                None => premises.program.holds_pointer(&argument.ty),
            };
            if arguments.iter().any(reaches_slots) {
                (order.reads, order.changes) = (true, true);
            }
        }
        ExprKind::Read(place) if premises.program.holds_pointer(&place.ty) => {
            order.reads |= match place.kind {
                PlaceKind::Local(local) => premises.is_addressed(local),
                _ => true,
            };
        }
        _ => {}
    }
    order
}

/// What an expression does with the pointers in memory.
#[derive(Clone, Copy, Default)]
struct Order {
    reads: bool,
    changes: bool,
    matters: bool,
}

impl Order {
    fn then(self, other: Order) -> Order {
        Order {
            reads: self.reads || other.reads,
            changes: self.changes || other.changes,
            matters: self.matters || other.matters,
        }
    }

    fn beside(self, other: Order) -> Order {
        let mut both = self.then(other);
        both.matters |= self.changes && other.reads || self.reads && other.changes;
        both
    }
}
