//! Settles what the modules see of one another.

use std::collections::BTreeSet;

use crate::rust::tree::{File, Function, ItemKind, Visibility};

/// A longer list says no more than the C's `#include` did.
const MOST_LISTED: usize = 11;

/// Makes private each function and value that no other module imports.
pub fn restrict(modules: &mut [(String, File)], ffi_may_name: &dyn Fn(&str) -> bool) {
    let mut imported = BTreeSet::new();
    for item in modules.iter().flat_map(|(_, file)| &file.items) {
        if let ItemKind::Use { names, .. } = &item.kind {
            imported.extend(names.iter().cloned());
        }
    }
    for item in modules.iter_mut().flat_map(|(_, file)| &mut file.items) {
        if let ItemKind::Function(Function { name, .. })
        | ItemKind::Const { name, .. }
        | ItemKind::Static { name, .. } = &item.kind
            && item.visibility == Visibility::Crate
            && !(imported.contains(name) || ffi_may_name(name))
        {
            item.visibility = Visibility::Private;
        }
    }
}

/// Names are unique in the library, and no variable takes one, so a glob can hide nothing.
pub fn import_by_glob(modules: &mut [(String, File)]) {
    for item in modules.iter_mut().flat_map(|(_, file)| &mut file.items) {
        if let ItemKind::Use { names, .. } = &mut item.kind
            && (names.len() > MOST_LISTED && item.attributes.is_empty())
        {
            *names = vec!["*".to_owned()];
        }
    }
}
