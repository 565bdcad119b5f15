//! Code that clears secrets. Nothing reads what it stores, so an optimiser drops it unless stopped.

pub mod barriers;
mod exposure;
mod hidden;
mod run;
mod sight;
mod stores;
mod structs;

use super::context::Context;
use crate::source::Sources;

/// Comes after indirect calls are resolved.
pub fn keep(cx: &mut Context, sources: &Sources) {
    structs::replace_calls(&mut cx.items.program);
    let sights = sight::sights(cx, sources);
    hidden::observe(&mut cx.items.program, &sights);
}
