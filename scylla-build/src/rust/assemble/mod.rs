//! Puts a library together from its finished modules: the root that declares and exports them, the
//! support code that they turn out to use, and the `ffi` module.

#[cfg(feature = "opaque")]
mod bindings;
mod ffi;
mod guards;
mod memory;
mod parent;

#[cfg(feature = "opaque")]
pub use bindings::{Bindings, add_bindings, link_archive};

use std::collections::{BTreeMap, BTreeSet};

use super::generate::{Export, Library, MAP};
use super::print::print;
use super::support;
use super::syntax::*;
use crate::generated::GeneratedRust;
use memory::Memory;
use parent::{Parent, ROOT_FILE};

const HEADER: &str = "Translated from C by Scylla. The next build overwrites any change.";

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

/// `unrolling` is the module of that name, if any loop is unrolled.
pub fn library(mut library: Library, unrolling: Option<File>) -> GeneratedRust {
    let mut attributes = vec![ban_unsafe(&mut library)];
    attributes.extend(ALLOWED_LINTS.map(|lints| attribute("allow", lints)));
    let memory = Memory::of(&library);
    (library.modules).retain(|(name, _)| name != MAP || memory.is_some());
    let mut imported = imported_modules(&library.modules);
    if imported.contains(support::BUFFERS.name) {
        imported.extend([support::COPIES.name, support::OFFSETS.name]);
    }

    let mut root = Parent::root();
    let crates = [
        ("alloc", imported.contains("alloc")),
        ("std", library.needs.std),
    ];
    for (name, _) in crates.into_iter().filter(|(_, is_used)| *is_used) {
        (root.items).push(item(Visibility::Private, ItemKind::ExternCrate(name)));
    }
    root.items.extend(exports(&library));
    for (name, file) in &library.modules {
        root.add_module(Visibility::Private, name, file);
    }
    if let Some(file) = &unrolling {
        root.add_module(Visibility::Private, "unrolling", file);
    }
    for module in support::ON_REQUEST {
        if imported.contains(module.name) {
            root.require(Visibility::Private, module);
        }
    }
    if let Some(memory) = &memory {
        memory.add_to_root(&mut root);
    }
    if let Some(generated) = library.ffi {
        ffi::add(&mut root, generated, &library.modules, memory.as_ref());
    }

    root.items.sort_by_key(|item| match item.kind {
        ItemKind::ExternCrate(_) => 0,
        ItemKind::Module(_) => 1,
        _ => 2,
    });
    let heading = File {
        header: vec![HEADER.into()],
        attributes,
        ..File::default()
    };
    GeneratedRust {
        files: root.into_files(ROOT_FILE, heading),
        needs_bytemuck: library.needs.bytemuck,
        tracks_memory: memory.is_some_and(|it| it.is_shared_with_c()),
    }
}

/// The text that declares a whole library in the user's crate.
pub fn declaration(library: &str) -> String {
    // A program need not use a whole API, and cannot edit the Rust to suit its own taste.
    let lints = [
        "dead_code",
        "unused_imports",
        "missing_docs",
        "clippy::all",
        "clippy::pedantic",
    ];
    let module = item(Visibility::Public, ItemKind::Module(library.into()));
    print(&file_of(vec![module.with(attribute("allow", &lints))]))
}

/// Gives the root's lint. Nothing can lift a `forbid`, so beside `ffi` each module has its own.
fn ban_unsafe(library: &mut Library) -> Attribute {
    let lint = |level| attribute(level, &["unsafe_code"]);
    if library.ffi.is_none() {
        return lint("forbid");
    }
    for (_, module) in &mut library.modules {
        module.attributes.push(lint("forbid"));
    }
    lint("deny")
}

/// What these modules import from beside them, or import anything from.
fn imported_modules(modules: &[(String, File)]) -> BTreeSet<&str> {
    let mut imported = BTreeSet::new();
    for item in modules.iter().flat_map(|(_, file)| &file.items) {
        match &item.kind {
            ItemKind::Use { path, names } if path == "super" => {
                imported.extend(names.iter().map(String::as_str));
            }
            ItemKind::Use { path, .. } => {
                let beside = path.strip_prefix("super::");
                imported.extend(beside.and_then(|rest| rest.split("::").next()));
            }
            _ => {}
        }
    }
    imported
}

fn exports(library: &Library) -> Vec<Item> {
    let is_guarded = |name| (library.ffi.iter()).any(|ffi| ffi.guards.contains_key(name));
    let mut by_home = BTreeMap::<&str, Vec<String>>::new();
    for Export {
        module,
        name,
        alias,
    } in &library.exports
    {
        let home = if is_guarded(name) {
            guards::HOME
        } else {
            module
        };
        by_home.entry(home).or_default().push(match alias {
            Some(alias) => format!("{name} as {alias}"),
            None => name.clone(),
        });
    }
    let export = |(home, names): (_, Vec<String>)| export(home, &names);
    by_home.into_iter().map(export).collect()
}

/// `home` is a path from the root.
fn export(home: &str, names: &[impl AsRef<str>]) -> Item {
    import(Visibility::Public, &format!("self::{home}"), names).possibly_unused()
}

#[cfg(test)]
mod tests;
