//! Puts the items into their modules, and says which of them the root exports.

use std::collections::{BTreeMap, BTreeSet};

use super::generator::Output;
use super::naming::Names;
use super::{heap, mentioned, naming};
use crate::minic as c;
use crate::plan::Plan;
use crate::rust::support;
use crate::rust::syntax::*;

/// What generated code names without defining it.
const PRELUDE: &[(&str, &[&str])] = &[
    ("super", support::IMPORTED),
    ("super::alloc", &["vec"]),
    ("super::alloc::boxed", &["Box"]),
    ("super::offsets", &["NULL"]),
    ("super::unrolling", &["unrolled"]),
];

pub struct Module {
    name: String,
    header: Vec<String>,
    items: Vec<Item>,
}

/// An item that the root makes public.
pub struct Export {
    pub module: String,
    pub name: String,
    /// The name that it has there, if that is another.
    pub alias: Option<String>,
}

pub fn name_of(item: &Item) -> Option<&str> {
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
        for (path, names) in PRELUDE.iter().chain(heap::IMPORTS) {
            items.push(import(Visibility::Private, path, names));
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
            import(Visibility::Private, &path, &plain),
            import(Visibility::Private, &path, &shared).possibly_unused(),
        ]);
    }
    offers
}

/// Those that have any item.
pub fn modules(program: &c::Program, names: &Names, output: Output) -> Vec<Module> {
    let mut modules = Vec::new();
    for (index, items) in output.into_items().enumerate() {
        if !items.is_empty() {
            modules.push(Module {
                name: names.modules[index].clone(),
                header: program.modules[index].comment.clone(),
                items,
            });
        }
    }
    modules
}

/// A module that stands for no file of C, unless it would be empty.
pub fn of_our_own(name: &str, items: Vec<Item>) -> Option<Module> {
    (!items.is_empty()).then(|| Module {
        name: name.into(),
        header: Vec::new(),
        items,
    })
}

pub fn exports(plan: &Plan, names: &Names, modules: &[Module]) -> Vec<Export> {
    let export = |module: &str, name: &str, wanted: &str| Export {
        module: module.into(),
        name: name.into(),
        alias: (wanted != name).then(|| wanted.into()),
    };
    let of_memory = heap::exported(modules.iter().flat_map(|it| &it.items));
    let mut exports = Vec::from_iter(of_memory.iter().map(|name| export("memory", name, name)));
    let items = modules.iter().flat_map(|it| &it.items);
    let hidden = mentioned::hidden_types(plan.program, names, items);
    for module in modules {
        for defined in &module.items {
            if defined.visibility == Visibility::Public
                && let Some(name) = name_of(defined)
                && !names.is_inner_form(name)
                && mentioned::owner(&defined.kind).is_none_or(|it| !hidden.contains(it))
            {
                let wanted = naming::name_in_root(name);
                let is_taken = of_memory.contains(&wanted);
                exports.push(export(
                    &module.name,
                    name,
                    if is_taken { name } else { wanted },
                ));
            }
        }
    }
    exports
}
