//! From a plan to Rust source. Nothing here can fail.

mod assemble;
mod conflicts;
mod generate;
mod names;
mod print;
mod support;
mod syntax;
#[cfg(test)]
pub mod testing;
mod tidy;
mod tree;
mod tune;
mod visit;

pub use assemble::declaration;
#[cfg(feature = "opaque")]
pub use assemble::{Bindings, add_bindings, link_archive};
#[cfg(feature = "command")]
pub use generate::definitions::{Definition, definitions};
pub use names::identifier;

use crate::generated::GeneratedRust;
use crate::plan::Plan;

pub fn write(plan: &Plan) -> GeneratedRust {
    let mut library = generate::library(plan);
    tidy::tidy_library(library.modules.iter_mut().map(|(_, file)| file));
    let unrolling = tune::tune_library(&mut library.modules);
    generate::pass_heap(&mut library);
    let ffi_may_name = |name: &str| library.ffi.iter().any(|ffi| ffi.mentions.may_name(name));
    tidy::finish_library(&mut library.modules, &library.unions, &ffi_may_name);
    assemble::library(library, unrolling)
}
