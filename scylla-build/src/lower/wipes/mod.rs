//! Code that clears secrets. Nothing reads what it stores, so an optimiser drops it unless stopped.

pub mod barriers;
mod hidden;
mod run;
mod sight;
mod stores;
mod structs;
mod visibility;

use super::context::Context;

/// Comes after indirect calls are resolved.
pub fn keep(cx: &mut Context) {
    structs::replace_calls(&mut cx.items.program);
    let sights = sight::sights(cx);
    hidden::observe(&mut cx.items.program, &sights);
}
