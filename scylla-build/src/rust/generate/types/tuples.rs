//! Structs that are stated to be tuples. Two of the same shape are one Rust type.

use super::Types;
use crate::analysis::FieldId;
use crate::minic::{self as c, RecordKind};
use crate::rust::syntax::*;

impl Types<'_> {
    pub fn is_tuple(&self, id: c::RecordId) -> bool {
        self.program.record(id).kind == RecordKind::Tuple
    }

    pub fn tuple_ty(&self, id: c::RecordId) -> Ty {
        Ty::Tuple(self.field_ids(id).map(|it| self.field_ty(it)).collect())
    }

    /// The first tuple of the same Rust type, which implements the traits for them all.
    pub fn first_of_its_type(&self, id: c::RecordId) -> c::RecordId {
        let mut records = (0..id.0).map(c::RecordId);
        records
            .find(|&other| self.is_tuple(id) && self.is_alike(id, other))
            .unwrap_or(id)
    }

    fn is_alike(&self, one: c::RecordId, other: c::RecordId) -> bool {
        if one == other || !(self.is_tuple(one) && self.is_tuple(other)) {
            return one == other;
        }
        let is_alike = |(one, other): (FieldId, FieldId)| {
            self.forms.field(one) == self.forms.field(other)
                && self.has_same_rust_type(&one.of(self.program).ty, &other.of(self.program).ty)
        };
        self.field_ids(one).count() == self.field_ids(other).count()
            && self.field_ids(one).zip(self.field_ids(other)).all(is_alike)
    }

    fn has_same_rust_type(&self, one: &c::Type, other: &c::Type) -> bool {
        use c::Type::{Array, Pointer, Record, Void};
        match (one, other) {
            (Record(one), Record(other)) => self.is_alike(*one, *other),
            (Pointer(one), Pointer(other)) => self.has_same_rust_type(one, other),
            (Array(one, n), Array(other, m)) => n == m && self.has_same_rust_type(one, other),
            (Void, byte) | (byte, Void) => matches!(*byte, Void | c::Type::U8),
            _ => one == other,
        }
    }
}
