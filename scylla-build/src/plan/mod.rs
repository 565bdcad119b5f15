//! Chooses a form for every pointer. Every refusal that is left is decided here.

mod borrowed;
mod boundary;
mod facts;
mod forms;
mod handles;
mod interpret;
mod location;
mod planner;
mod prepare;
mod residents;
mod shims;
mod state;
mod supplied;
mod tags;
mod value;
mod variant;

pub use borrowed::{
    Anchor, Exchange, Passage, Pointee, Reference, Source, Spot, TypedCopies, all_parts,
    element_of, loose_reference,
};
pub use boundary::{Entry, Parameter, Passing, Placement, Returning, placements};
pub use facts::*;
pub use forms::{Form, Forms, Reason};
pub use handles::referent;
pub use interpret::is_multiple;
pub use location::{Location, Object, Shape, Step};
pub use prepare::is_large;
pub use residents::{buffer_fields, record_of};
pub use shims::Shim;
pub use state::{Slots, State};
pub use supplied::may_overlap;
pub use tags::{Chooser, Tags};
pub use value::{Position, Tag, Target, Value};
pub use variant::*;

use crate::analysis::{Analysis, Holder, Uses};
use crate::diagnostic::Diagnostic;
use crate::minic::{GlobalId, Program};
use planner::Planner;

pub struct Plan<'a> {
    pub program: &'a Program,
    pub analysis: Analysis,
    pub forms: Forms,
    /// Includes some that were tried and that nothing calls.
    pub variants: Vec<Variant>,
    pub entries: Vec<Entry>,
    pub tags: Tags,
    pub shims: Vec<Shim>,
}

pub fn plan<'a>(program: &'a mut Program, diagnostics: &mut Vec<Diagnostic>) -> Option<Plan<'a>> {
    let analysis = prepare::prepare(program);
    let program = &*program;
    let addressed: Vec<_> = program
        .functions
        .iter()
        .map(|it| it.addressed_locals())
        .collect();
    let mut forms = Forms::initial(program, &analysis);
    loop {
        let revision = forms.begin_round();
        let mut planner = Planner::new(program, &analysis, &addressed, forms);
        let shims = shims::enter_from_c(&mut planner);
        let entries = boundary::enter_all(&mut planner);
        let (variants, mut tags) = (planner.variants, planner.tags);
        forms = planner.forms;
        if forms.revision == revision {
            let remarks = borrowed::report(program, &analysis, &forms);
            let is_refused = remarks.iter().any(Diagnostic::is_error);
            diagnostics.extend(remarks);
            let entries = entries.map_err(|errors| diagnostics.extend(errors)).ok();
            let entries = entries.filter(|_| !is_refused)?;
            tags.assign_numbers(&variants);
            let plan = Plan {
                program,
                analysis,
                forms,
                variants,
                entries,
                tags,
                shims,
            };
            let errors = supplied::check_supplied(&plan);
            diagnostics.extend_from_slice(&errors);
            return errors.is_empty().then_some(plan);
        }
    }
}

impl Plan<'_> {
    /// Whether the API has counted pointers.
    pub fn has_handles(&self) -> bool {
        self.forms.handles.exist(self.program)
    }

    pub fn is_mutable(&self, global: GlobalId) -> bool {
        is_mutable(self.program, &self.analysis, &self.forms, global)
    }

    /// Whether pointers may be stored in a global, whatever its type.
    pub fn is_given_pointers(&self, id: GlobalId) -> bool {
        let (program, analysis, forms) = (self.program, &self.analysis, &self.forms);
        (program.holds_pointer(&program.global(id).ty)
            || analysis
                .uses(&Holder::AddressOf(id))
                .any(Uses::HIDES_POINTERS)
            || is_handed_out(program, analysis, forms, id))
            && forms.is_counted(Object::Global(id))
            && self.is_mutable(id)
    }

    pub fn variant(&self, id: VariantId) -> &Variant {
        &self.variants[id.0]
    }
}

/// Whether a global that is reached through counted pointers needs memory that can change.
pub fn is_mutable(program: &Program, analysis: &Analysis, forms: &Forms, id: GlobalId) -> bool {
    !program.global(id).declared_const
        && (analysis.uses(&Holder::AddressOf(id)).any(Uses::WRITTEN)
            || analysis.effects.is_address_stored(id)
            || is_handed_out(program, analysis, forms, id))
}

/// A Rust caller that holds counted pointers may do anything with a global whose address gets out.
fn is_handed_out(program: &Program, analysis: &Analysis, forms: &Forms, id: GlobalId) -> bool {
    forms.handles.exist(program) && analysis.is_address_passed_on(id)
}

/// The form of the pointer at `slot`.
pub fn slot_form(forms: &Forms, key: &Key, locals: &LocalForms, slot: &Location) -> Form {
    match slot.run().step() {
        Step::Field(field) => forms.field(field),
        Step::Object(Object::Local(local)) => locals.slot(local),
        Step::Object(Object::Root(index)) => key.roots[index].content.clone(),
        _ => Form::Counted,
    }
}
