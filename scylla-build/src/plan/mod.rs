//! Chooses a form for every pointer. Every refusal that is left is decided here.
//!
//! Each round enters the program from outside, by its public functions and by what C calls, and
//! interprets the variants that those lead to. If that has changed a form of the whole program,
//! another round follows, which plans again only what depends on the change.

mod borrowed;
mod boundary;
mod callbacks;
mod contexts;
mod descriptors;
mod entrances;
mod facts;
mod flows;
mod forms;
mod globals;
mod handles;
mod heaps;
mod interpret;
mod lending;
mod location;
mod owners;
mod planner;
mod pools;
mod prepare;
#[cfg(test)]
mod print;
mod reasons;
mod residents;
mod state;
mod supplied;
mod tags;
mod tails;
#[cfg(test)]
mod tests;
mod value;
mod variant;
mod variants;

pub use borrowed::{
    Anchor, Exchange, Passage, Pointee, Reference, Source, Spot, TypedCopies, all_parts,
    element_of, keeps_address, loose_reference,
};
pub use boundary::{Entry, Parameter, Passing, Placement, RELATED, Returning, placements, rooted};
pub use callbacks::Shown;
pub use contexts::{BufferRoot, Resumption};
pub use descriptors::constant_target;
pub use entrances::EntranceVariants;
pub use facts::*;
pub use forms::{Form, Forms};
pub use handles::referent;
pub use heaps::{
    Access, HeapUse, Sharing, can_list_words, has_words, is_anchored, pointer_access, records_in,
    type_has_words,
};
pub use interpret::is_multiple;
pub use lending::Lending;
pub use location::{Location, Object, Shape, Step};
pub use prepare::is_large;
pub use reasons::{Cause, Reason};
pub use residents::{buffer_fields, record_of};
pub use state::{Slots, State};
pub use supplied::may_overlap;
pub use tags::{Chooser, Tags};
pub use tails::flexible_array;
pub use value::{Displacement, Tag, Target, Value};
pub use variant::*;

use std::collections::BTreeSet;

use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::fixpoint::reachable;
use crate::minic::{Program, RecordId};
use planner::Planner;

pub struct Plan<'a> {
    pub program: &'a Program,
    pub analysis: Analysis,
    pub forms: Forms,
    /// Includes some that were tried and that nothing calls.
    pub variants: Vec<Variant>,
    pub entries: Vec<Entry>,
    pub entrances: Vec<EntranceVariants>,
    pub heaps: heaps::Heaps,
    pub pools: pools::Pools,
}

pub fn plan<'a>(program: &'a mut Program, diagnostics: &mut Vec<Diagnostic>) -> Option<Plan<'a>> {
    let usage = prepare::prepare(program);
    let analysis = Analysis::of(program, usage);
    let mut planner = Planner::new(program, &analysis);
    let (mut entrances, entries) = loop {
        planner.begin_round();
        let entered = (
            entrances::enter_all(&mut planner),
            boundary::enter_all(&mut planner),
        );
        if planner.forms.is_settled() && !contexts::find_more_streams(&mut planner) {
            break entered;
        }
    };
    let Planner {
        mut forms,
        variants,
        ..
    } = planner;

    let remarks = borrowed::report(program, &analysis, &forms);
    let is_refused = remarks.iter().any(Diagnostic::is_error);
    diagnostics.extend(remarks);
    let entries = entries.map_err(|errors| diagnostics.extend(errors)).ok();
    let mut entries = entries.filter(|_| !is_refused)?;

    let (variants, renumbered) = variants.finish();
    let entered = entries.iter_mut().flat_map(Entry::variants_mut);
    for id in entered.chain(
        entrances
            .iter_mut()
            .flat_map(EntranceVariants::variants_mut),
    ) {
        *id = renumbered(*id);
    }
    forms.tags.assign_numbers(&variants, &forms.contexts);
    let mut plan = Plan {
        program,
        analysis,
        forms,
        variants,
        entries,
        entrances,
        heaps: heaps::Heaps::default(),
        pools: pools::Pools::default(),
    };
    let mut errors = supplied::check_supplied(&plan);
    errors.append(&mut boundary::check_choices(&plan));
    errors.extend(heaps::assign(&mut plan).err());
    lending::assign(&mut plan);
    pools::assign(&mut plan);
    diagnostics.extend_from_slice(&errors);
    errors.is_empty().then_some(plan)
}

impl Plan<'_> {
    /// The structs that the API has other than behind a handle.
    pub fn records_held_by_value(&self) -> BTreeSet<RecordId> {
        handles::records_held_by_value(self.program, &self.forms.handles)
    }

    /// Whether any heap outlasts a call.
    pub fn has_lasting_heap(&self) -> bool {
        self.entries.iter().any(|it| it.heap.lasts())
    }

    /// Those that anything but a Rust caller calls, some of them more than once.
    fn inner_variants(&self) -> impl Iterator<Item = VariantId> {
        let calls = |id| self.variant(id).facts.calls.facts().map(|it| it.variant);
        let called_by_c = self.entrances.iter().flat_map(EntranceVariants::variants);
        self.used_variants()
            .into_iter()
            .flat_map(calls)
            .chain(called_by_c)
    }

    pub fn variant(&self, id: VariantId) -> &Variant {
        &self.variants[id.0]
    }

    /// Those that a call from outside can lead to.
    pub fn used_variants(&self) -> BTreeSet<VariantId> {
        let public = self.entries.iter().flat_map(Entry::variants);
        let called_by_c = self.entrances.iter().flat_map(EntranceVariants::variants);
        let callees = |id| self.variant(id).facts.calls.facts().map(|it| it.variant);
        reachable(public.chain(called_by_c), callees)
    }
}
