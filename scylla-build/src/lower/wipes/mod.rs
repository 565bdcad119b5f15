//! Code that clears secrets. Nothing reads what it stores, so an optimiser drops it unless stopped.

mod exposure;
mod hidden;
mod run;
mod stores;
mod structs;

use super::context::Context;

impl Context<'_> {
    /// Comes after indirect calls are resolved.
    pub fn keep_wipes(&mut self) {
        structs::replace_calls(&mut self.program);
        let sights = exposure::sights(self);
        hidden::observe(&mut self.program, &sights);
    }
}
