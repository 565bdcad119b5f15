//! The counted pointers that Rust callers hold and follow.

use super::*;
use crate::minic::Type;
use crate::plan::{Form, referent};

impl Generator<'_> {
    pub fn handle_ty(&mut self, ty: &Type) -> Ty {
        self.note_stored(referent(ty));
        self.ty(ty, &Form::Counted)
    }

    /// Whether a pointer field is public as the counted pointer that it is.
    pub fn is_handle(&self, field: FieldId) -> bool {
        let (forms, record) = (&self.plan.forms, field.record);
        let is_buffer = || {
            let buffers = plan::buffer_fields(self.program, &self.plan.analysis, record);
            forms.resident(record).is_some() && buffers.iter().any(|(id, _)| *id == field)
        };
        self.plan.has_handles()
            && self.program.record(record).item.public
            && forms.field(field) == Form::Counted
            && !self.borrows(&Type::Record(record))
            && !is_buffer()
    }

    pub fn note_handle_fields(&mut self) {
        for (record, definition) in (0..).map(c::RecordId).zip(&self.program.records) {
            for (index, field) in definition.fields.iter().enumerate() {
                if self.is_handle(FieldId { record, index }) {
                    self.note_stored(referent(&field.ty));
                }
            }
        }
    }
}
