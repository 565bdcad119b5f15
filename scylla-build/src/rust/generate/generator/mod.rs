//! The output, and the values that may need an item of their own when they are first used.

mod clearing;
mod output;
mod values;

pub use clearing::observation;
pub use output::{Needs, Output};

use std::collections::{BTreeMap, BTreeSet};

use super::heap;
use super::types::Types;
use crate::analysis::FieldId;
use crate::minic::{self as c, TAG_FIELD};
use crate::rust::syntax::*;

pub struct Generator<'a> {
    pub types: &'a Types<'a>,
    pub output: Output,
    pub statics: heap::Statics,
    /// The payloads that are reached through a method, and whether that is to write them.
    accessed_payloads: BTreeSet<(FieldId, bool)>,
    /// The function that clears each record which is not cleared by an assignment.
    clearers: BTreeMap<c::RecordId, String>,
    zero_constants: BTreeMap<c::RecordId, String>,
}

impl<'a> Generator<'a> {
    pub fn new(types: &'a Types<'a>) -> Self {
        Generator {
            types,
            output: Output::new(types.names),
            statics: heap::Statics::new(types.program),
            accessed_payloads: BTreeSet::new(),
            clearers: BTreeMap::new(),
            zero_constants: BTreeMap::new(),
        }
    }

    /// The field of a struct, or the tag or a payload of an enum.
    pub fn member(&mut self, base: Expr, id: FieldId, mutable: bool) -> Expr {
        match (self.types.program.record(id.record).is_enum(), id.index) {
            (false, _) => field(base, self.types.names.field(id)),
            (true, TAG_FIELD) => place_method(base, false, "tag", Vec::new()),
            (true, _) => {
                self.accessed_payloads.insert((id, mutable));
                let accessor = self.types.accessor(id, mutable);
                deref(place_method(base, mutable, &accessor, Vec::new()))
            }
        }
    }

    /// Whether any code calls this accessor of a payload.
    pub fn is_accessed(&self, payload: FieldId, mutable: bool) -> bool {
        self.accessed_payloads.contains(&(payload, mutable))
    }

    /// Adds an item beside what the C defines at `origin`.
    pub fn define(&mut self, origin: &c::Item, visibility: Visibility, kind: ItemKind) {
        self.output.define(origin, item(visibility, kind));
    }

    /// Adds what the C defines at `origin`, with its comment.
    pub fn define_documented(
        &mut self,
        origin: &c::Item,
        visibility: Visibility,
        attributes: Vec<Attribute>,
        kind: ItemKind,
    ) {
        let mut item = item(visibility, kind);
        (item.docs, item.attributes) = (origin.comment.clone(), attributes);
        self.output.define(origin, item);
    }

    /// As `define_documented`, for an item that is public if the C's is.
    pub fn define_as_in_c(&mut self, origin: &c::Item, kind: ItemKind) {
        let visibility = match origin.public {
            true => Visibility::Public,
            false => Visibility::Crate,
        };
        self.define_documented(origin, visibility, Vec::new(), kind);
    }

    pub fn implement(&mut self, record: c::RecordId, of_trait: Option<&str>, items: Vec<Item>) {
        let origin = &self.types.program.record(record).item;
        let block = implementation(of_trait, self.types.record_ty(record), items);
        self.output.define(origin, block);
    }
}
