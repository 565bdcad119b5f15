//! Counted pointers, and the places behind them.

mod cells;
pub mod copies;
mod globals;
mod handles;
mod images;
mod layouts;
mod residents;

use super::body::Body;
use super::*;
use crate::minic::{Direction, ExprKind, PlaceKind, Type};
use crate::plan::Site;

/// A `Ptr` that can be stored or passed on.
pub fn owned(pointer: Expr) -> Expr {
    match pointer {
        Expr::Call(_) | Expr::Method(..) => pointer,
        place => method(place, "clone", Vec::new()),
    }
}

/// The value in a `Place`.
pub fn get(place: Expr) -> Expr {
    method(place, "get", Vec::new())
}

pub fn set(place: Expr, value: Expr) -> Expr {
    method(place, "set", vec![value]).impure()
}

/// The `Place` that a `Ptr` leads to.
pub fn pointee(pointer: Expr) -> Expr {
    method(pointer, "place", Vec::new())
}

pub fn cast_to(pointer: Expr, pointee: Ty) -> Expr {
    method(pointer, "cast", Vec::new()).with_types(vec![pointee])
}

impl<'a> Body<'_, 'a> {
    /// For a pointer that is planned as `Counted`.
    pub fn counted(&mut self, expr: &'a c::Expr) -> Expr {
        match &expr.kind {
            ExprKind::Read(place) => match self.site(place) {
                Some(Site::Variable(local)) => Expr::Variable(self.local(*local)),
                Some(Site::At(_)) => {
                    let slot = self.position(place);
                    self.place(slot, false)
                }
                _ => get(self.counted_place(place)),
            },
            ExprKind::AddressOf(place) => method(self.counted_place(place), "address", Vec::new()),
            ExprKind::Cast(operand) => {
                let pointer = self.counted(operand);
                self.counted_cast(pointer, &operand.ty, &expr.ty)
            }
            ExprKind::Offset(pointer, direction, count) => {
                let (pointer, count) = (self.counted(pointer), self.count(count));
                let forwards = *direction == Direction::Forward;
                match count.as_constant() {
                    Some(0) => pointer,
                    Some(..0) => method(
                        pointer,
                        if forwards { "minus" } else { "plus" },
                        vec![count.negated().value()],
                    ),
                    _ => method(
                        pointer,
                        if forwards { "plus" } else { "minus" },
                        vec![count.value()],
                    ),
                }
            }
            _ => unreachable!("a call that returns a pointer stands alone"),
        }
    }

    pub fn counted_cast(&mut self, pointer: Expr, from: &Type, to: &Type) -> Expr {
        let [from, to] = [from, to].map(|ty| {
            self.generator
                .counted_ty(ty.pointee().unwrap_or(&Type::Void))
        });
        if from == to {
            pointer
        } else {
            cast_to(pointer, to)
        }
    }

    /// A `Place`, for one whose site is `Counted`.
    pub fn counted_place(&mut self, place: &'a c::Place) -> Expr {
        let ty = self.generator.counted_ty(&place.ty);
        let global =
            |name| call("counted::global", vec![borrow(path(name), false)]).with_types(vec![ty]);
        let pointer = match &place.kind {
            PlaceKind::Local(local) => Expr::Variable(self.local(*local)),
            PlaceKind::Global(id) => global(self.generator.names.globals[id.index()].clone()),
            PlaceKind::String(id) => global(self.generator.string_image(*id, &self.function.item)),
            PlaceKind::Deref(pointer) => match &pointer.kind {
                ExprKind::Offset(pointer, direction, count) => {
                    let (pointer, count) =
                        (self.counted(pointer), self.distance(*direction, count));
                    return method(pointer, "at", vec![count.value()]);
                }
                _ => self.counted(pointer),
            },
            PlaceKind::Field(base, index) => {
                let Type::Record(record) = base.ty else {
                    unreachable!("only a record has fields");
                };
                let base = self.counted_place(base);
                return self.generator.counted_field(
                    base,
                    FieldId {
                        record,
                        index: *index,
                    },
                );
            }
            PlaceKind::Index(array, index) => {
                let (array, index) = (self.counted_place(array), self.count(index));
                return method(array, "element", vec![index.value()]);
            }
        };
        pointee(pointer)
    }
}
