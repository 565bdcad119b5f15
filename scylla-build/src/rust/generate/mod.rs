//! Builds the Rust tree of a planned program.
//!
//! Each layer sees only those before it: `types` answers questions, `generator` also adds items,
//! `frame` also writes one function, and `body`, `api` and `items` decide what there is to write.
//! Every layer leaves the last resort to `heap`.

mod api;
mod body;
mod code;
mod contexts;
#[cfg(feature = "command")]
pub mod definitions;
mod ffi;
mod frame;
mod generator;
mod heap;
mod items;
mod lengths;
mod literals;
mod macros;
mod members;
mod mentioned;
mod methods;
mod modules;
mod naming;
mod operators;
mod rewrite;
mod signature;
mod spellings;
#[cfg(test)]
mod tests;
mod types;

pub use ffi::Ffi;
pub use heap::{MAP, pass_heap};
pub use modules::Export;

use std::collections::BTreeSet;

use crate::plan::{Plan, VariantId};
use crate::rust::syntax::*;
use generator::{Generator, Needs, Output};
use naming::Names;
use rewrite::{drop_unused_offsets, merge_twins};
use types::Types;

pub struct Library<'a> {
    pub modules: Vec<(String, File)>,
    pub exports: Vec<Export>,
    pub unions: Unions,
    pub ffi: Option<Ffi<'a>>,
    pub needs: Needs,
    /// A heap outlasts a call, and any thread may make the next.
    pub shares_heap: bool,
    pub has_pools: bool,
}

pub fn library<'a>(plan: &Plan<'a>) -> Library<'a> {
    let used = plan.used_variants();
    let mut names = Names::new(plan, &used);
    let (mut output, map) = all_items(&Types::new(plan, &names), &used);
    drop_unused_offsets(plan, &names, &mut output);
    merge_twins(&mut names, &mut output);
    spellings::respell(plan, &names, &mut output);
    lengths::document(plan, &names, &mut output);
    methods::introduce(plan, &names, &mut output);
    let macro_calls = macros::define(plan.program, &names, &mut output);
    let of_arguments = spellings::export(plan, &mut output);
    let needs = output.needs;
    let members = members::items(&Types::new(plan, &names), &mut output);
    let mut modules = modules::modules(plan.program, &names, output);
    modules.extend(modules::of_our_own(members::MODULE, members));
    let mut exports = modules::exports(plan, &names, &modules);
    exports.extend(of_arguments);
    modules.extend(modules::of_our_own(MAP, map));
    Library {
        exports,
        unions: members::unions(plan.program, &names),
        modules: modules::files(modules),
        ffi: ffi::ffi(plan, &names, &macro_calls),
        needs,
        shares_heap: heap::shares_heap(plan),
        has_pools: !plan.pools.counts.is_empty(),
    }
}

/// Gives those of the memory's map apart.
fn all_items(types: &Types, used: &BTreeSet<VariantId>) -> (Output, Vec<Item>) {
    let mut generator = Generator::new(types);
    api::define_all(&mut generator);
    for &id in used {
        body::define(&mut generator, id);
    }
    items::define_all(&mut generator);
    let pools = heap::list_pools(types);
    heap::define_layouts(&mut generator);
    let mut map = generator.statics.map(types.plan);
    map.extend(pools);
    (generator.output, map)
}
