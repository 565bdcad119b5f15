//! Shortens the finished library in ways that would hide something from any earlier pass.

mod arms;
mod assertions;
mod defaults;
mod divergence;
mod macros;
mod visibility;

use super::declarations::Declarations;
use super::imports;
use crate::rust::tree::{File, Function};

/// `glue` is the text outside these modules that may name their items.
pub fn finish_library(modules: &mut [(String, File)], glue: &str) {
    divergence::declare(modules, glue);
    let items = || modules.iter().flat_map(|(_, file)| &file.items);
    let (declarations, zeros) = (Declarations::of(items()), defaults::Zeros::of(items()));
    each_function(modules, &mut |function| {
        zeros.leave_out(&mut function.body);
        assertions::introduce(&mut function.body);
    });
    for (_, file) in modules.iter_mut() {
        imports::drop_unused(file);
    }
    visibility::restrict(modules, glue);
    visibility::import_by_glob(modules);
    each_function(modules, &mut |function| {
        macros::fold(function, &declarations);
        arms::join_numbers(&mut function.body);
        arms::assign_together(&mut function.body);
    });
}

fn each_function(modules: &mut [(String, File)], visit: &mut dyn FnMut(&mut Function)) {
    for item in modules.iter_mut().flat_map(|(_, file)| &mut file.items) {
        item.kind.functions_mut(visit);
    }
}

fn is_named_in(glue: &str, name: &str) -> bool {
    glue.contains(&format!("::{name}"))
}
