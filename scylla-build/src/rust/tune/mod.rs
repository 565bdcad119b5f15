//! Makes the tidied tree faster where LLVM would not, without changing what it computes.

mod lengths;
mod unrolling;

pub use unrolling::macro_module;

use std::collections::BTreeSet;

use super::tree::File;

/// Gives the counts of the loops that are unrolled.
pub fn tune_library(modules: &mut [(String, File)]) -> BTreeSet<u128> {
    lengths::check_on_entry(modules);
    let files = modules.iter_mut().map(|(_, file)| file);
    files.flat_map(unrolling::unroll).collect()
}
