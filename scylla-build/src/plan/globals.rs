//! What may happen to a global that is reached through heap pointers.

use super::{Forms, Plan};
use crate::analysis::{Analysis, Holder, Uses};
use crate::minic::{GlobalId, Program};

/// Whether it needs memory that can change.
pub fn is_mutable(program: &Program, analysis: &Analysis, forms: &Forms, id: GlobalId) -> bool {
    !program.global(id).declared_const
        && (analysis.uses(&Holder::AddressOf(id)).any(Uses::WRITTEN)
            || analysis.effects.is_address_stored(id)
            || is_handed_out(program, analysis, forms, id))
}

/// A Rust caller that holds heap pointers may do anything with a global whose address gets out.
fn is_handed_out(program: &Program, analysis: &Analysis, forms: &Forms, id: GlobalId) -> bool {
    forms.handles.exist(program) && analysis.is_address_passed_on(id)
}

impl Plan<'_> {
    pub fn is_mutable(&self, global: GlobalId) -> bool {
        is_mutable(self.program, &self.analysis, &self.forms, global)
    }
}
