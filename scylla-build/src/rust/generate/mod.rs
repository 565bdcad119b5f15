//! Builds the Rust tree of a planned program.

mod body;
mod boxes;
mod bulk;
mod callbacks;
mod calls;
mod choices;
mod chunks;
mod comparisons;
mod conversions;
mod counted;
mod crossings;
#[cfg(feature = "command")]
pub mod definitions;
mod entries;
mod enums;
mod expressions;
mod external;
mod ffi_module;
mod handles;
mod images;
mod items;
mod loans;
mod matches;
mod naming;
mod offsets;
mod places;
mod pointers;
mod reborrowing;
mod references;
mod residents;
mod statements;
mod syntax;
mod tuples;
mod types;
mod views;

use super::support::Sharing;
use crate::analysis::{FieldId, Holder, Uses};
use crate::collections::{SortedMap, SortedSet, sort_by_key};
use crate::minic as c;
use crate::plan::{self, Object, Plan, VariantId};
use crate::source::Span;
use naming::Names;
use syntax::*;

/// `docs/output.md` gives the reasons.
const ALLOWED_LINTS: [&[&str]; 4] = [
    &[
        "non_camel_case_types",
        "non_snake_case",
        "non_upper_case_globals",
    ],
    &["arithmetic_overflow", "dead_code", "unconditional_panic"],
    &["clippy::module_inception", "clippy::too_many_arguments"],
    &[
        "clippy::explicit_counter_loop",
        "clippy::needless_range_loop",
    ],
];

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
    strings: SortedMap<c::StringId, String>,
    /// The records that counted pointers point at, and whether they are also copied whole.
    counted_records: SortedMap<c::RecordId, bool>,
    /// The payloads that are reached through a method, and whether that is to write them.
    accessed_payloads: SortedSet<(FieldId, bool)>,
    loans: loans::Loans,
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
        strings: SortedMap::new(),
        counted_records: SortedMap::new(),
        accessed_payloads: SortedSet::new(),
        loans: loans::Loans::default(),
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
    generator.finish()
}

fn used_variants(plan: &Plan) -> SortedSet<VariantId> {
    let mut used = SortedSet::new();
    let mut pending: Vec<_> = plan.entries.iter().map(|entry| entry.variant).collect();
    pending.extend(plan.shims.iter().flat_map(plan::Shim::variants));
    while let Some(id) = pending.pop() {
        if used.insert(id) {
            pending.extend(
                plan.variant(id)
                    .facts
                    .calls
                    .facts()
                    .map(|call| call.variant),
            );
        }
    }
    used
}

fn import(path: &str, names: &[&str]) -> Item {
    let names = names.iter().map(|&name| name.into()).collect();
    item(
        Visibility::Private,
        ItemKind::Use {
            path: path.into(),
            names,
        },
    )
}

fn name_of(item: &Item) -> Option<&str> {
    match item.kind.plain() {
        ItemKind::Alias { name, .. }
        | ItemKind::Const { name, .. }
        | ItemKind::Static { name, .. }
        | ItemKind::Struct { name, .. }
        | ItemKind::Enum { name, .. }
        | ItemKind::Function(Function { name, .. }) => Some(name),
        _ => None,
    }
}

impl Generator<'_> {
    /// Adds what the C defines at `origin`.
    fn define(&mut self, origin: &c::Item, item: Item) {
        self.items[origin.module.index()].push((origin.span, item));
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

    /// Each module imports everything that there is, and tidying drops what it does not use.
    fn finish(mut self) -> Library {
        let mut modules: Vec<(usize, Vec<Item>)> = Vec::new();
        for (index, mut items) in std::mem::take(&mut self.items).into_iter().enumerate() {
            sort_by_key(&mut items, |(span, _)| *span);
            if !items.is_empty() {
                modules.push((index, items.into_iter().map(|(_, item)| item).collect()));
            }
        }
        let mut definitions = SortedMap::new();
        for (_, items) in &modules {
            for name in SortedSet::from_iter(items.iter().filter_map(name_of)) {
                *definitions.entry(name).or_insert(0) += 1;
            }
        }
        let offered = |(index, items): &(usize, Vec<Item>)| {
            let path = format!("super::{}", self.names.modules[*index]);
            // A struct and a function may share a name, and tidying cannot tell which is meant.
            let (plain, shared): (Vec<_>, Vec<_>) =
                (items.iter().filter_map(name_of)).partition(|it| definitions[it] == 1);
            let shared = Item {
                attributes: vec![attribute("allow", &["unused_imports"])],
                ..import(&path, &shared)
            };
            [(*index, import(&path, &plain)), (*index, shared)]
        };
        let imports: Vec<_> = modules.iter().flat_map(offered).collect();
        let root = self.root(&modules);
        let file = |(index, items): (usize, Vec<Item>)| {
            let mut all = vec![
                import("core::sync::atomic", &["AtomicU8"]),
                import(
                    "super",
                    &[
                        "boxes",
                        "counted",
                        "ffi",
                        "loans",
                        "math",
                        "memory",
                        "offsets",
                        "output",
                        "resident",
                        "rust_callbacks",
                    ],
                ),
                import("super::alloc", &["vec"]),
                import("super::alloc::boxed", &["Box"]),
                import("super::counted", &["Ptr", "Scoped"]),
                import("super::offsets", &["NULL"]),
                import("super::unrolling", &["unrolled"]),
            ];
            all.extend(
                imports
                    .iter()
                    .filter(|(other, _)| *other != index)
                    .map(|(_, it)| it.clone()),
            );
            all.extend(items);
            let header = self.program.modules[index].comment.clone();
            (
                self.names.modules[index].clone(),
                File {
                    header,
                    attributes: Vec::new(),
                    items: all,
                },
            )
        };
        Library {
            root,
            modules: modules.into_iter().map(file).collect(),
            sharing: self.sharing(),
            glue: self.ffi_module(),
            needs_bytemuck: self.needs_bytemuck,
        }
    }

    fn root(&self, modules: &[(usize, Vec<Item>)]) -> File {
        let private = |kind| item(Visibility::Private, kind);
        let mut items = Vec::new();
        items.extend(
            self.needs_std
                .then(|| private(ItemKind::ExternCrate("std"))),
        );
        let mut sorted: Vec<_> = modules
            .iter()
            .map(|(index, items)| (&self.names.modules[*index], items))
            .collect();
        sort_by_key(&mut sorted, |(name, _)| *name);
        items.extend(
            sorted
                .iter()
                .map(|(name, _)| private(ItemKind::Module(String::clone(name)))),
        );
        let export = |module: &str, names: &[&str]| Item {
            attributes: vec![attribute("allow", &["unused_imports"])],
            visibility: Visibility::Public,
            ..import(&format!("self::{module}"), names)
        };
        let has_handles = self.plan.has_handles();
        items.extend(has_handles.then(|| export("counted", &["Ptr"])));
        for (module, defined) in sorted {
            let public = defined
                .iter()
                .filter(|item| item.visibility == Visibility::Public);
            let names = public.filter_map(name_of);
            let names = names.filter(|it| !self.names.is_inner_form(it));
            let exported = |name: &str| match naming::exported(name) {
                renamed if has_handles && renamed.ends_with(" as Ptr") => name.into(),
                other => other,
            };
            let names: Vec<_> = names.map(exported).collect();
            let names: Vec<_> = names.iter().map(String::as_str).collect();
            if !names.is_empty() {
                items.push(export(module, &names));
            }
        }
        File {
            header: vec![
                "Translated from C by Scylla. The next build overwrites any change.".into(),
            ],
            attributes: [attribute("forbid", &["unsafe_code"])]
                .into_iter()
                .chain(ALLOWED_LINTS.map(|lints| attribute("allow", lints)))
                .collect(),
            items,
        }
    }
}
