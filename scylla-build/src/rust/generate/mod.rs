//! Builds the Rust tree of a planned program.

mod api;
mod body;
mod callbacks;
mod counted;
#[cfg(feature = "command")]
pub mod definitions;
mod ffi_module;
mod frame;
mod generator;
mod items;
mod modules;
mod naming;
mod rewrite;
mod types;

use std::collections::{BTreeMap, BTreeSet};

use super::support::Sharing;
use super::syntax::*;
use crate::analysis::{FieldId, Holder, Uses};
use crate::minic as c;
use crate::plan::{self, Object, Plan, VariantId};
use crate::source::Span;
use api::conversions;
use body::{choices, expressions, pointers};
use counted::copies;
use frame::{comparisons, offsets, positions};
use generator::clearing;
use items::{enums, views};
use naming::Names;
use rewrite::{reborrowing, references};

pub struct Library {
    pub root: File,
    pub modules: Vec<(String, File)>,
    pub sharing: Sharing,
    pub needs_bytemuck: bool,
    /// The generated part of `ffi.rs`.
    pub glue: Option<String>,
}

struct Generator<'a> {
    plan: &'a Plan<'a>,
    program: &'a c::Program,
    names: Names,
    /// For each module, its items and where the C has them.
    items: Vec<Vec<(Span, Item)>>,
    /// String literals that counted pointers point at.
    strings: BTreeMap<c::StringId, String>,
    /// The records that counted pointers point at, and whether they are also copied whole.
    counted_records: BTreeMap<c::RecordId, bool>,
    /// The payloads that are reached through a method, and whether that is to write them.
    accessed_payloads: BTreeSet<(FieldId, bool)>,
    /// The function that clears each record which is not cleared by an assignment.
    clearers: BTreeMap<c::RecordId, String>,
    zero_constants: BTreeMap<c::RecordId, String>,
    loans: copies::Loans,
    needs_bytemuck: bool,
    needs_std: bool,
}

pub fn library(plan: &Plan) -> Library {
    let used = used_variants(plan);
    let mut generator = Generator {
        plan,
        program: plan.program,
        names: Names::new(plan, &used),
        items: plan.program.modules.iter().map(|_| Vec::new()).collect(),
        strings: BTreeMap::new(),
        counted_records: BTreeMap::new(),
        accessed_payloads: BTreeSet::new(),
        clearers: BTreeMap::new(),
        zero_constants: BTreeMap::new(),
        loans: copies::Loans::default(),
        needs_bytemuck: false,
        needs_std: false,
    };
    for entry in plan.entries.iter().filter(|entry| !entry.is_direct()) {
        match &entry.crossing {
            Some(crossing) => generator.crossing(entry, crossing),
            None => generator.wrapper(entry),
        }
    }
    generator.define_loans();
    for id in used {
        generator.function(id);
    }
    generator.data();
    let modules = generator.take_modules();
    Library {
        sharing: generator.sharing(),
        glue: generator.ffi_module(),
        needs_bytemuck: generator.needs_bytemuck,
        root: generator.root(&modules),
        modules: modules::files(modules),
    }
}

fn used_variants(plan: &Plan) -> BTreeSet<VariantId> {
    let mut used = BTreeSet::new();
    let mut pending: Vec<_> = plan.entries.iter().map(|entry| entry.variant).collect();
    pending.extend(plan.shims.iter().flat_map(plan::Shim::variants));
    while let Some(id) = pending.pop() {
        if used.insert(id) {
            for call in plan.variant(id).facts.calls.facts() {
                pending.push(call.variant);
            }
        }
    }
    used
}

impl Generator<'_> {
    /// Adds what the C defines at `origin`.
    fn define(&mut self, origin: &c::Item, item: Item) {
        self.items[origin.module.index()].push((origin.span, item));
    }

    /// As `define`, with the C's comment.
    fn define_documented(
        &mut self,
        origin: &c::Item,
        visibility: Visibility,
        attributes: Vec<Attribute>,
        kind: ItemKind,
    ) {
        let docs = origin.comment.clone();
        self.define(
            origin,
            Item {
                docs,
                attributes,
                visibility,
                kind,
            },
        );
    }

    /// Whether pointers may be stored in a global, whatever its type.
    fn is_given_pointers(&self, id: c::GlobalId) -> bool {
        let Plan {
            program,
            analysis,
            forms,
            ..
        } = self.plan;
        (program.holds_pointer(&program.global(id).ty)
            || analysis
                .uses(&Holder::AddressOf(id))
                .any(Uses::HIDES_POINTERS))
            && forms.is_counted(Object::Global(id))
            && plan::is_mutable(program, analysis, id)
    }

    fn sharing(&self) -> Sharing {
        if self.plan.analysis.moves_pointers_bytewise() {
            Sharing::ByTheirBytes
        } else if (0..self.program.globals.len() as u32)
            .any(|id| self.is_given_pointers(c::GlobalId(id)))
        {
            Sharing::AnyThread
        } else {
            Sharing::OneThread
        }
    }
}
