//! Removes the locals that nothing mentions any more.

use super::syntax::*;
use crate::minic::*;

pub fn remove_unused_locals(function: &mut Function) {
    let mut used = Vec::new();
    for count in mention_counts(function) {
        used.push(count > 0 || used.len() < function.parameter_count);
    }
    if used.contains(&false) {
        let new = compact(&mut function.locals, &used);
        mentions_mut(&mut function.body, &mut |local| {
            local.0 = new[local.index()]
        });
    }
}
