//! The kinds of record, other than a plain struct.

use super::{Expr, ExprKind, Place, PlaceKind, Program, Record, Type};
use crate::type_facts::TypeFact;

#[derive(Clone, PartialEq)]
pub enum RecordKind {
    Struct,
    Tuple,
    /// A pointer and a count of its elements, in these fields.
    Slice {
        data: usize,
        length: usize,
    },
    /// Field [`TAG_FIELD`] is the tag, and the others are payloads, which share their bytes.
    ///
    /// Some variant has tag 0. The tag is only ever read, so it changes with the whole value; an
    /// `Aggregate` has zero for each payload but its own. A payload is mentioned only where the tag
    /// is that of one of its variants.
    Enum(Vec<EnumVariant>),
    /// A union whose members have become the payloads of an enum. Nothing has this type.
    Absorbed,
}

pub const TAG_FIELD: usize = 0;

#[derive(Clone, PartialEq)]
pub struct EnumVariant {
    pub name: String,
    pub tag: i128,
    /// An index into the record's fields.
    pub payload: Option<usize>,
}

impl Record {
    /// Empty unless it is an enum.
    pub fn variants(&self) -> &[EnumVariant] {
        match &self.kind {
            RecordKind::Enum(variants) => variants,
            _ => &[],
        }
    }

    pub fn is_enum(&self) -> bool {
        matches!(self.kind, RecordKind::Enum(_))
    }

    pub fn is_stated(&self, fact: &TypeFact) -> bool {
        self.facts.iter().any(|stated| stated.fact == *fact)
    }
}

impl Program {
    /// The struct whose first field `value` reads, if `value` is `tag` exactly when that field is.
    pub fn tag_tested<'e>(&self, value: &'e Expr, tag: i128) -> Option<&'e Place> {
        let holds_tag = matches!(value.ty, Type::Int(int) if int.wrap(tag, self.machine) == tag);
        match &value.kind {
            _ if !holds_tag => None,
            ExprKind::Cast(operand) if self.size_of(&operand.ty) <= self.size_of(&value.ty) => {
                self.tag_tested(operand, tag)
            }
            ExprKind::Read(place) => match &place.kind {
                PlaceKind::Field(whole, TAG_FIELD) => Some(whole),
                _ => None,
            },
            _ => None,
        }
    }

    /// The record that a value of this type is, if that is an enum.
    pub fn as_enum(&self, ty: &Type) -> Option<&Record> {
        match ty {
            Type::Record(id) => Some(self.record(*id)).filter(|record| record.is_enum()),
            _ => None,
        }
    }
}
