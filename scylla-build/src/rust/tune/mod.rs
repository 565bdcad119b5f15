//! Makes the tidied tree faster where LLVM would not, without changing what it computes.

mod accesses;
mod inlining;
mod lengths;
mod ranges;
mod sums;
#[cfg(test)]
mod tests;
mod unrolling;
mod windows;

use std::collections::BTreeSet;

use super::syntax::*;

/// Gives the module `unrolling`, if any loop is unrolled.
pub fn tune_library(modules: &mut [(String, File)]) -> Option<File> {
    for item in modules.iter_mut().flat_map(|(_, file)| &mut file.items) {
        if let ItemKind::Function(function) = &mut item.kind {
            ranges::make_exclusive(function);
        }
    }
    inlining::insist(modules);
    lengths::check_on_entry(modules);
    let mut unrolled = BTreeSet::new();
    for (_, file) in modules {
        unrolled.extend(unrolling::unroll(file));
        for item in &mut file.items {
            if let ItemKind::Function(function) = &mut item.kind {
                windows::check_once(function);
            }
        }
    }
    (!unrolled.is_empty()).then(|| unrolling::macro_module(&unrolled))
}

fn length_of(slice: Expr) -> Expr {
    method(slice, "len", Vec::new())
}
