//! The ordinary Rust modules that are written out beside a translation that uses them.

use super::tree::{Expr, File, Item, ItemKind, Ty, Visibility};
use crate::collections::sort_by_key;

/// From where counted memory can be reached.
#[derive(Clone, Copy, PartialEq)]
pub enum Sharing {
    OneThread,
    AnyThread,
    /// From any thread, and by putting the bytes of a pointer together again.
    ByTheirBytes,
    /// The memory is then that of the `ffi` module.
    WithC,
}

pub struct Module {
    pub name: &'static str,
    pub text: String,
}

/// No generated module or type may have one of these names.
pub const NAMES: [&str; 17] = [
    "boxes",
    "counted",
    "counted_api",
    "ffi",
    "ffi_bindings",
    "ffi_memory",
    "ffi_raw",
    "ffi_regions",
    "loans",
    "math",
    "memory",
    "offsets",
    "output",
    "resident",
    "rust_callbacks",
    "sharing",
    "unrolling",
];

/// Whether any generated module imports from this one beside it.
fn is_imported(modules: &[(String, File)], module: &str) -> bool {
    let mut items = modules.iter().flat_map(|(_, file)| &file.items);
    items.any(|item| match &item.kind {
        ItemKind::Use { path, names } if path == "super" => names.iter().any(|it| it == module),
        ItemKind::Use { path, .. } => path.split("::").nth(1) == Some(module),
        _ => false,
    })
}

pub fn used_by(modules: &[(String, File)], sharing: Sharing, has_handles: bool) -> Vec<Module> {
    let imports = |module| is_imported(modules, module);
    let counted =
        imports("counted") || imports("loans") || imports("memory") || imports("resident");
    let sharing = match sharing {
        Sharing::OneThread => Some(include_str!("../support/one_thread.rs")),
        Sharing::AnyThread | Sharing::ByTheirBytes => {
            Some(include_str!("../support/any_thread.rs"))
        }
        Sharing::WithC => None,
    };
    [
        (
            "boxes",
            imports("boxes"),
            include_str!("../support/boxes.rs"),
        ),
        ("counted", counted, include_str!("../support/counted.rs")),
        (
            "counted_api",
            has_handles,
            include_str!("../support/counted_api.rs"),
        ),
        (
            "loans",
            imports("loans"),
            include_str!("../support/loans.rs"),
        ),
        ("math", imports("math"), include_str!("../support/math.rs")),
        ("memory", counted, include_str!("../support/memory.rs")),
        (
            "offsets",
            imports("offsets"),
            include_str!("../support/offsets.rs"),
        ),
        (
            "output",
            imports("output"),
            include_str!("../support/output.rs"),
        ),
        (
            "resident",
            imports("resident"),
            include_str!("../support/resident.rs"),
        ),
        (
            "rust_callbacks",
            imports("rust_callbacks"),
            include_str!("../support/rust_callbacks.rs"),
        ),
        (
            "sharing",
            counted && sharing.is_some(),
            sharing.unwrap_or_default(),
        ),
    ]
    .into_iter()
    .filter(|(_, used, _)| *used)
    .map(|(name, _, text)| Module {
        name,
        text: text.into(),
    })
    .collect()
}

/// Adds the support modules, and `alloc` if it is used, to the library's root.
pub fn declare(root: &mut File, modules: &[(String, File)], support: &[Module], sharing: Sharing) {
    let alloc = is_imported(modules, "alloc").then_some(ItemKind::ExternCrate("alloc"));
    let declared = support
        .iter()
        .map(|module| ItemKind::Module(module.name.into()));
    let setting = support
        .iter()
        .any(|module| module.name == "memory")
        .then(|| ItemKind::Const {
            name: "POINTERS_MOVE_BYTEWISE".into(),
            ty: Ty::Named("bool".into(), Vec::new()),
            value: Expr::Bool(sharing == Sharing::ByTheirBytes),
        });
    root.items.extend(
        alloc
            .into_iter()
            .chain(declared)
            .chain(setting)
            .map(|kind| Item {
                docs: Vec::new(),
                attributes: Vec::new(),
                visibility: Visibility::Private,
                kind,
            }),
    );
    sort_by_key(&mut root.items, |item| match &item.kind {
        ItemKind::ExternCrate(name) => (0, name.to_string()),
        ItemKind::Module(name) => (1, name.clone()),
        _ => (2, String::new()),
    });
}
