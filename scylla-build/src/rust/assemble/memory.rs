//! The back ends of counted memory. Translated code is the same on either, so all that depends on
//! the choice is here.

use std::collections::BTreeSet;

use super::parent::Parent;
use crate::rust::generate::{Library, Sharing};
use crate::rust::support::{self, counted};
use crate::rust::syntax::*;

/// The support modules that cannot do without counted memory.
const USERS: [&str; 4] = ["counted", "loans", "memory", "resident"];

pub struct Memory<'a> {
    backend: Backend<'a>,
    /// The library's callers hold counted pointers.
    has_handles: bool,
}

#[derive(Clone, Copy)]
enum Backend<'a> {
    /// Blocks that only Rust sees.
    Own(Sharing),
    /// Real addresses. C frees and resizes through symbols that start with `prefix`.
    SharedWithC { prefix: &'a str },
}

impl<'a> Memory<'a> {
    /// `None` if the library, which imports these modules, has no counted memory.
    pub fn of(library: &Library<'a>, imported: &BTreeSet<&str>) -> Option<Memory<'a>> {
        let backend = match &library.ffi {
            Some(ffi) => Backend::SharedWithC { prefix: ffi.prefix },
            None => Backend::Own(library.sharing),
        };
        let is_used = USERS.iter().any(|name| imported.contains(name));
        is_used.then_some(Memory {
            backend,
            has_handles: library.has_handles,
        })
    }

    pub fn is_shared_with_c(&self) -> bool {
        matches!(self.backend, Backend::SharedWithC { .. })
    }

    pub fn add_to_root(&self, root: &mut Parent) {
        let mut modules = vec![
            support::BOXES,
            support::COPIES,
            counted::CELLS,
            counted::POINTERS,
        ];
        modules.extend(self.has_handles.then_some(counted::HANDLES));
        match self.backend {
            Backend::Own(Sharing::OneThread) => {
                modules.extend([counted::OWN_MEMORY, counted::ONE_THREAD]);
            }
            Backend::Own(Sharing::AnyThread | Sharing::ByTheirBytes) => {
                modules.extend([counted::OWN_MEMORY, counted::ANY_THREAD]);
            }
            Backend::SharedWithC { .. } => {
                let all = import(Visibility::Public, "super::ffi::memory", &["*"]);
                root.add_module(Visibility::Private, "memory", &file_of(vec![all]));
            }
        }
        for module in modules {
            root.require(Visibility::Private, module);
        }
        let setting = ItemKind::Const {
            name: "POINTERS_MOVE_BYTEWISE".into(),
            ty: named("bool"),
            value: Expr::Bool(matches!(self.backend, Backend::Own(Sharing::ByTheirBytes))),
        };
        root.items.push(item(Visibility::Private, setting));
    }

    pub fn add_to_ffi(&self, ffi: &mut Parent) {
        if let Backend::SharedWithC { prefix } = self.backend {
            ffi.require(Visibility::Super, counted::SHARED_MEMORY);
            ffi.require(Visibility::Private, counted::REGIONS);
            ffi.items.push(for_c(&format!("{prefix}free"), free()));
            ffi.items
                .push(for_c(&format!("{prefix}realloc"), reallocate()));
            ffi.require(Visibility::Super, support::ffi::LIBC);
        }
    }
}

fn for_c(symbol: &str, mut function: Function) -> Item {
    function.safety = Safety::CalledByC;
    item(Visibility::Private, ItemKind::Function(function)).with(export_name(symbol))
}

fn free() -> Function {
    let parameters = vec![Variable::new("pointer", byte_pointer())];
    let release = call("regions::release", vec![cast(parameter(0), "usize")]);
    function("free_for_c", parameters, None, only(unsafely(release)))
}

fn reallocate() -> Function {
    let parameters = vec![
        Variable::new("pointer", byte_pointer()),
        Variable::new("size", named("usize")),
    ];
    let moved = call("regions::reallocate", vec![parameter(0), parameter(1)]);
    let result = Some(byte_pointer());
    function(
        "reallocate_for_c",
        parameters,
        result,
        only(unsafely(moved)),
    )
}
