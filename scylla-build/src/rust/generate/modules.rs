//! Puts the items into their modules, and writes the root that declares and exports them.

use super::*;
use crate::rust::support;

/// `docs/output.md` gives the reasons.
const ALLOWED_LINTS: [&[&str]; 5] = [
    &[
        "non_camel_case_types",
        "non_snake_case",
        "non_upper_case_globals",
    ],
    &["arithmetic_overflow", "dead_code", "unconditional_panic"],
    &["unconditional_recursion"],
    &["clippy::module_inception", "clippy::too_many_arguments"],
    &[
        "clippy::explicit_counter_loop",
        "clippy::needless_range_loop",
    ],
];

/// What generated code names without defining it.
const PRELUDE: [(&str, &[&str]); 7] = [
    (
        "core::sync::atomic",
        &["AtomicU8", "AtomicU16", "AtomicU32", "AtomicUsize"],
    ),
    ("super", support::IMPORTED),
    ("super::alloc", &["vec"]),
    ("super::alloc::boxed", &["Box"]),
    ("super::counted", &["Ptr", "Scoped"]),
    ("super::offsets", &["NULL"]),
    ("super::unrolling", &["unrolled"]),
];

pub struct Module {
    name: String,
    header: Vec<String>,
    items: Vec<Item>,
}

fn import(path: &str, names: &[&str]) -> Item {
    let names: Vec<_> = names.iter().map(|&name| name.into()).collect();
    let path = path.into();
    item(Visibility::Private, ItemKind::Use { path, names })
}

fn possibly_unused(import: Item) -> Item {
    Item {
        attributes: vec![attribute("allow", &["unused_imports"])],
        ..import
    }
}

fn export(module: &str, names: &[&str]) -> Item {
    possibly_unused(Item {
        visibility: Visibility::Public,
        ..import(&format!("self::{module}"), names)
    })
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

/// Each module imports everything that there is, and tidying drops what it does not use.
pub fn files(modules: Vec<Module>) -> Vec<(String, File)> {
    let offers = offers(&modules);
    let mut files = Vec::new();
    for (index, mut module) in modules.into_iter().enumerate() {
        let mut items = Vec::new();
        for (path, names) in PRELUDE {
            items.push(import(path, names));
        }
        for (other, imports) in offers.iter().enumerate() {
            if other != index {
                items.extend_from_slice(imports);
            }
        }
        items.append(&mut module.items);
        let file = File {
            header: module.header,
            docs: Vec::new(),
            attributes: Vec::new(),
            items,
        };
        files.push((module.name, file));
    }
    files
}

/// For each module, the imports of all that it defines.
fn offers(modules: &[Module]) -> Vec<[Item; 2]> {
    let mut definers = BTreeMap::new();
    for module in modules {
        for name in BTreeSet::from_iter(module.items.iter().filter_map(name_of)) {
            *definers.entry(name).or_insert(0) += 1;
        }
    }
    let mut offers = Vec::new();
    for module in modules {
        // A struct and a function may share a name, and tidying cannot tell which is meant.
        let (mut plain, mut shared) = (Vec::new(), Vec::new());
        for name in module.items.iter().filter_map(name_of) {
            match definers[name] {
                1 => plain.push(name),
                _ => shared.push(name),
            }
        }
        let path = format!("super::{}", module.name);
        offers.push([
            import(&path, &plain),
            possibly_unused(import(&path, &shared)),
        ]);
    }
    offers
}

impl Generator<'_> {
    /// Those that have any item, with their items in the C's order.
    pub fn take_modules(&mut self) -> Vec<Module> {
        let mut modules = Vec::new();
        for (index, items) in self.items.iter_mut().enumerate() {
            items.sort_by_key(|(span, _)| *span);
            if !items.is_empty() {
                modules.push(Module {
                    name: self.names.modules[index].clone(),
                    header: self.program.modules[index].comment.clone(),
                    items: items.drain(..).map(|(_, item)| item).collect(),
                });
            }
        }
        modules
    }

    pub fn root(&self, modules: &[Module]) -> File {
        let mut modules: Vec<_> = modules.iter().collect();
        modules.sort_by_key(|module| &module.name);
        let mut items = Vec::new();
        if self.needs_std {
            items.push(item(Visibility::Private, ItemKind::ExternCrate("std")));
        }
        for module in &modules {
            items.push(item(
                Visibility::Private,
                ItemKind::Module(module.name.clone()),
            ));
        }
        if self.plan.has_handles() {
            items.push(export("counted", &["Ptr"]));
        }
        for module in modules {
            items.extend(self.exports(module));
        }
        let mut attributes = vec![attribute("forbid", &["unsafe_code"])];
        for lints in ALLOWED_LINTS {
            attributes.push(attribute("allow", lints));
        }
        let header = "Translated from C by Scylla. The next build overwrites any change.";
        File {
            header: vec![header.into()],
            docs: Vec::new(),
            attributes,
            items,
        }
    }

    fn exports(&self, module: &Module) -> Option<Item> {
        let mut names = Vec::new();
        for defined in &module.items {
            if defined.visibility == Visibility::Public
                && let Some(name) = name_of(defined)
                && !self.names.is_inner_form(name)
            {
                names.push(match naming::name_in_root(name) {
                    "Ptr" if self.plan.has_handles() => name.into(),
                    same if same == name => name.into(),
                    other => format!("{name} as {other}"),
                });
            }
        }
        let names: Vec<_> = names.iter().map(String::as_str).collect();
        (!names.is_empty()).then(|| export(&module.name, &names))
    }
}
