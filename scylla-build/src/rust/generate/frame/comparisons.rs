//! Comparing and subtracting pointers: by offset within one array, and otherwise by address.

use std::cmp::Ordering;

use super::Frame;
use super::offsets::Offset;
use super::pointers::Pointer;
use super::positions::Position;
use crate::minic::{CompareOp, Type};
use crate::plan::{Object, Target};
use crate::rust::generate::literals::integer;
use crate::rust::generate::operators::{both, comparison, either, negated};
use crate::rust::syntax::*;

/// Whether a caller could have passed the same memory under this name and another.
fn may_alias(target: &Target) -> bool {
    matches!(
        target.location.object(),
        Object::Root(_) | Object::Global(_) | Object::String(_)
    )
}

/// Whether two pointers that are null have the same offset.
fn have_one_null(one: &Target, other: &Target) -> bool {
    one.location == other.location && !(one.absent || other.absent)
}

/// The test that two pointers into one array are both null, if their offsets may then differ.
fn are_unlike_nulls(left: &Pointer, right: &Pointer) -> Option<Expr> {
    let (Pointer::At(one, mine), Pointer::At(other, theirs)) = (left, right) else {
        return None;
    };
    if have_one_null(one, other) || !(one.may_be_null() && other.may_be_null()) {
        return None;
    }
    // Neither can be measured against a pointer that is not null.
    let mark = |target: &Target, position| target.marked.then(|| is_marked(position));
    (one.marked || other.marked).then(|| either(mark(one, mine), mark(other, theirs)))
}

impl Frame<'_, '_> {
    pub fn is_null(&mut self, pointer: &Pointer) -> Expr {
        match pointer {
            Pointer::Null | Pointer::Lost => Expr::Bool(true),
            Pointer::InHeap(pointer) => pointer.is_null(),
            Pointer::At(target, position) => {
                let marked = target.marked.then(|| is_marked(position));
                let option = target
                    .location
                    .innermost_optional()
                    .filter(|_| target.absent);
                let absent =
                    option.map(|memory| method(self.home(memory, false), "is_none", Vec::new()));
                either(marked, absent)
            }
        }
    }

    /// Both offsets in one unit, and its size, if the pointers are into the same array.
    fn in_common_units(&self, left: &Position, right: &Position) -> Option<(Offset, Offset, u64)> {
        let sizes = [left, right].map(|side| self.types.program.size_of(side.location.ty()).max(1));
        let unit = sizes[0].min(sizes[1]);
        (left.location.run() == right.location.run()).then(|| {
            (
                left.clone().flat().times(sizes[0] / unit),
                right.clone().flat().times(sizes[1] / unit),
                unit,
            )
        })
    }

    pub fn compare(&mut self, op: CompareOp, left: Pointer, right: Pointer) -> Expr {
        if let (Pointer::InHeap(one), Pointer::InHeap(other)) = (&left, &right) {
            return one.clone().compare(op, other.clone());
        }
        if matches!(op, CompareOp::Equal | CompareOp::NotEqual) {
            return match self.equal(left, right) {
                equal if op == CompareOp::Equal => equal,
                equal => negated(equal),
            };
        }
        if let (Pointer::At(_, one), Pointer::At(_, other)) = (&left, &right)
            && let Some((one, other, _)) = self.in_common_units(one, other)
        {
            // An unsigned comparison with zero would draw a warning.
            let signed = [&one, &other]
                .iter()
                .any(|side| side.may_be_negative() || side.is_zero());
            let [one, other] = [one, other].map(|side| match side.value() {
                Expr::Int {
                    value, notation, ..
                } if signed => Expr::Int {
                    value,
                    notation,
                    suffix: Some("isize"),
                },
                value if signed => cast(value, "isize"),
                value => value,
            });
            let order = binary(comparison(op), one, other);
            return match are_unlike_nulls(&left, &right) {
                Some(nulls) if op.holds(Ordering::Equal) => binary(BinaryOp::Or, nulls, order),
                Some(nulls) => both(negated(nulls), order),
                None => order,
            };
        }
        binary(comparison(op), self.address(left), self.address(right))
    }

    fn equal(&mut self, left: Pointer, right: Pointer) -> Expr {
        let both_null = both(self.is_null(&left), self.is_null(&right));
        match (&left, &right) {
            (Pointer::At(one, my_position), Pointer::At(other, their_position)) => {
                match self.in_common_units(my_position, their_position) {
                    Some((mine, theirs, _)) => {
                        let same = binary(BinaryOp::Equal, mine.value(), theirs.value());
                        if have_one_null(one, other) || !(one.marked || other.marked) {
                            return same;
                        }
                        let neither =
                            both(negated(self.is_null(&left)), negated(self.is_null(&right)));
                        binary(BinaryOp::Or, both_null, both(neither, same))
                    }
                    None if may_alias(one) && may_alias(other) => {
                        binary(BinaryOp::Equal, self.address(left), self.address(right))
                    }
                    None => both_null,
                }
            }
            // The one in the heap may be a copy of an argument.
            (Pointer::At(target, _), Pointer::InHeap(_))
            | (Pointer::InHeap(_), Pointer::At(target, _))
                if may_alias(target) =>
            {
                binary(BinaryOp::Equal, self.address(left), self.address(right))
            }
            _ => both_null,
        }
    }

    pub fn difference(&mut self, left: Pointer, right: Pointer, pointee: &Type) -> Expr {
        let size = self.types.program.size_of(pointee).max(1);
        let common = match (&left, &right) {
            (Pointer::InHeap(one), Pointer::InHeap(other)) => {
                return one.clone().distance_from(other.clone());
            }
            (Pointer::At(_, one), Pointer::At(_, other)) => self.in_common_units(one, other),
            _ => None,
        };
        if common.is_none()
            && let (Pointer::At(_, position), _) | (_, Pointer::At(_, position)) = (&left, &right)
            && position.location.ty() == pointee
            && !pointee.innermost().is_number()
        {
            let ty = self.ty_at(&position.location);
            let addresses = vec![self.address(left), self.address(right)];
            return call("offsets::distance", addresses).with_types(vec![ty]);
        }
        let nulls = are_unlike_nulls(&left, &right).filter(|_| common.is_some());
        let (one, other, unit) = common.unwrap_or_else(|| {
            (
                Offset::term(self.address(left), true),
                Offset::term(self.address(right), true),
                1,
            )
        });
        let distance = cast(
            one.plus(other.negated())
                .times((unit / size).max(1))
                .value(),
            "isize",
        );
        let distance = match nulls {
            Some(nulls) => choose(nulls, integer(0, &Type::ISIZE), distance),
            None => distance,
        };
        match size / unit {
            0 | 1 => distance,
            divisor => binary(
                BinaryOp::Divide,
                distance,
                integer(divisor.into(), &Type::ISIZE),
            ),
        }
    }

    pub fn address(&mut self, pointer: Pointer) -> Expr {
        let is_null = self.is_null(&pointer);
        match pointer {
            Pointer::Null | Pointer::Lost => usize_literal(0),
            Pointer::InHeap(pointer) => pointer.address(),
            Pointer::At(target, position) => {
                let stored = position.location.ty().clone();
                let (run, at) = self.run(position, false);
                let run = borrow(run, false);
                // A struct may have another size than in C.
                let address = if stored.innermost().is_number() || at.is_zero() {
                    let start = Offset::term(generic_call("offsets::address_of", vec![run]), true);
                    start
                        .plus(at.times(self.types.program.size_of(&stored)))
                        .value()
                } else {
                    generic_call("offsets::address_in", vec![run, at.value()])
                };
                if target.may_be_null() {
                    choose(is_null, usize_literal(0), address)
                } else {
                    address
                }
            }
        }
    }
}

pub fn is_marked(position: &Position) -> Expr {
    binary(
        BinaryOp::Equal,
        position.clone().flat().value(),
        path("NULL"),
    )
}
