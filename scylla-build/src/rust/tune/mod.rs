//! Makes the tidied tree faster where LLVM would not, without changing what it computes.

mod lengths;
mod ranges;
mod unrolling;

pub use unrolling::macro_module;

use super::tree::{File, ItemKind};
use crate::collections::SortedSet;

/// Gives the counts of the loops that are unrolled.
pub fn tune_library(modules: &mut [(String, File)]) -> SortedSet<u128> {
    for item in modules.iter_mut().flat_map(|(_, file)| &mut file.items) {
        if let ItemKind::Function(function) = &mut item.kind {
            ranges::make_exclusive(function);
        }
    }
    lengths::check_on_entry(modules);
    let files = modules.iter_mut().map(|(_, file)| file);
    files.flat_map(unrolling::unroll).collect()
}
