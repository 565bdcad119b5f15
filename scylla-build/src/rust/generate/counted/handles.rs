//! The counted pointers that Rust callers hold and follow.

use super::layouts::note_stored;
use crate::analysis::FieldId;
use crate::minic::Type;
use crate::plan::{self, Form, referent};
use crate::rust::generate::frame::Frame;
use crate::rust::generate::types::Types;
use crate::rust::syntax::*;

pub fn handle_ty(types: &Types, ty: &Type) -> Ty {
    note_stored(types, referent(ty));
    types.ty(ty)
}

/// Whether a pointer field is public as the counted pointer that it is.
pub fn is_handle(types: &Types, field: FieldId) -> bool {
    let (forms, record) = (types.forms, field.record);
    let is_buffer = || {
        let buffers = plan::buffer_fields(types.program, &types.plan.analysis, record);
        forms.resident(record).is_some() && buffers.iter().any(|(id, _)| *id == field)
    };
    types.plan.has_handles()
        && types.program.record(record).item.public
        && forms.field(field) == Form::Counted
        && !types.borrows(&Type::Record(record))
        && !is_buffer()
}

pub fn note_handle_fields(types: &Types) {
    for record in types.program.record_ids() {
        for id in types.field_ids(record).filter(|&it| is_handle(types, it)) {
            note_stored(types, referent(&id.of(types.program).ty));
        }
    }
}

/// The public result and its type, given the variant's.
pub fn handle_result(frame: &mut Frame, value: Expr, ty: Ty) -> (Expr, Ty) {
    let result = &frame.function.result;
    match handle_ty(frame.types, result) {
        handle if handle == ty => (value, handle),
        // The variant gives only null, or never returns.
        handle => (frame.generator.zero(result), handle),
    }
}
