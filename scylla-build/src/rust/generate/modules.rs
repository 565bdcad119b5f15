//! Puts the items into their modules, and writes the root that declares and exports them.

use std::collections::{BTreeMap, BTreeSet};

use super::generator::{Needs, Output};
use super::naming::Names;
use super::{counted, naming};
use crate::minic as c;
use crate::plan::Plan;
use crate::rust::support;
use crate::rust::syntax::*;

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
        for (path, names) in PRELUDE.iter().chain(counted::IMPORTS) {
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

pub fn root(plan: &Plan, names: &Names, needs: Needs, modules: &[Module]) -> File {
    let mut modules: Vec<_> = modules.iter().collect();
    modules.sort_by_key(|module| &module.name);
    let mut items = Vec::new();
    if needs.std {
        items.push(item(Visibility::Private, ItemKind::ExternCrate("std")));
    }
    for module in &modules {
        items.push(item(
            Visibility::Private,
            ItemKind::Module(module.name.clone()),
        ));
    }
    let of_counted = counted::exported(plan);
    items.extend(of_counted.map(|(module, name)| export(module, &[name])));
    for module in modules {
        items.extend(exports(module, names, of_counted.map(|(_, name)| name)));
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

/// The root already has the name `taken`.
fn exports(module: &Module, names: &Names, taken: Option<&str>) -> Option<Item> {
    let mut exported = Vec::new();
    for defined in &module.items {
        if defined.visibility == Visibility::Public
            && let Some(name) = name_of(defined)
            && !names.is_inner_form(name)
        {
            exported.push(match naming::name_in_root(name) {
                wanted if wanted == name || Some(wanted) == taken => name.into(),
                wanted => format!("{name} as {wanted}"),
            });
        }
    }
    let exported: Vec<_> = exported.iter().map(String::as_str).collect();
    (!exported.is_empty()).then(|| export(&module.name, &exported))
}
