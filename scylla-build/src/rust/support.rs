//! The ordinary Rust modules that are written out beside a translation that uses them.

use super::tree::{Expr, File, Item, ItemKind, Ty, Visibility};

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

/// The modules that generated code refers to by name.
pub const IMPORTED: &[&str] = &[
    "boxes",
    "cells",
    "copies",
    "counted",
    "ffi",
    "global_errno",
    "loans",
    "local_errno",
    "math",
    "memory",
    "offsets",
    "output",
    "resident",
    "rust_callbacks",
];

/// No generated module or type may have one of these names, or one of `IMPORTED`.
pub const OTHER_NAMES: &[&str] = &[
    "counted_api",
    "ffi_bindings",
    "ffi_libc",
    "ffi_memory",
    "ffi_raw",
    "ffi_regions",
    "sharing",
    "unrolling",
];

/// The modules that are written out only if they are imported.
const ON_REQUEST: [(&str, &str); 9] = [
    ("boxes", include_str!("../support/boxes.rs")),
    ("loans", include_str!("../support/loans.rs")),
    ("global_errno", include_str!("../support/global_errno.rs")),
    ("local_errno", include_str!("../support/local_errno.rs")),
    ("math", include_str!("../support/math.rs")),
    ("offsets", include_str!("../support/offsets.rs")),
    ("output", include_str!("../support/output.rs")),
    ("resident", include_str!("../support/resident.rs")),
    (
        "rust_callbacks",
        include_str!("../support/rust_callbacks.rs"),
    ),
];

/// Whether any generated module imports from this one beside it.
fn is_imported(modules: &[(String, File)], module: &str) -> bool {
    let imports = |item: &Item| match &item.kind {
        ItemKind::Use { path, names } if path == "super" => names.iter().any(|it| it == module),
        ItemKind::Use { path, .. } => path.split("::").nth(1) == Some(module),
        _ => false,
    };
    modules
        .iter()
        .any(|(_, file)| file.items.iter().any(imports))
}

pub fn used_by(modules: &[(String, File)], sharing: Sharing, has_handles: bool) -> Vec<Module> {
    let imports = |module| is_imported(modules, module);
    let mut used = Vec::new();
    let mut add = |name, text: &str| {
        used.push(Module {
            name,
            text: text.into(),
        })
    };
    let has_memory = ["counted", "loans", "memory", "resident"]
        .into_iter()
        .any(imports);
    for (name, text) in ON_REQUEST {
        if imports(name) || name == "boxes" && has_memory {
            add(name, text);
        }
    }
    if has_memory || imports("copies") {
        add("copies", include_str!("../support/copies.rs"));
    }
    if has_memory {
        add("cells", include_str!("../support/cells.rs"));
        add("counted", include_str!("../support/counted.rs"));
        add("memory", include_str!("../support/memory.rs"));
        match sharing {
            Sharing::OneThread => add("sharing", include_str!("../support/one_thread.rs")),
            Sharing::AnyThread | Sharing::ByTheirBytes => {
                add("sharing", include_str!("../support/any_thread.rs"))
            }
            Sharing::WithC => {}
        }
    }
    if has_handles {
        add("counted_api", include_str!("../support/counted_api.rs"));
    }
    used
}

/// Adds the support modules, and `alloc` if it is used, to the library's root.
pub fn declare(root: &mut File, modules: &[(String, File)], support: &[Module], sharing: Sharing) {
    let mut add = |kind| {
        root.items.push(Item {
            docs: Vec::new(),
            attributes: Vec::new(),
            visibility: Visibility::Private,
            kind,
        })
    };
    if is_imported(modules, "alloc") {
        add(ItemKind::ExternCrate("alloc"));
    }
    for module in support {
        add(ItemKind::Module(module.name.into()));
        if module.name == "memory" {
            add(ItemKind::Const {
                name: "POINTERS_MOVE_BYTEWISE".into(),
                ty: Ty::Named("bool".into(), Vec::new()),
                value: Expr::Bool(sharing == Sharing::ByTheirBytes),
            });
        }
    }
    root.items.sort_by_key(|item| match &item.kind {
        ItemKind::ExternCrate(name) => (0, name.to_string()),
        ItemKind::Module(name) => (1, name.clone()),
        _ => (2, String::new()),
    });
}
