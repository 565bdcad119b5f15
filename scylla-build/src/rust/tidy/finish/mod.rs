//! Shortens the finished library in ways that would hide something from any earlier pass.

mod arms;
mod assertions;
mod defaults;
mod divergence;
mod macros;
mod null_tests;
mod unions;
mod visibility;

use super::declarations::Declarations;
use super::imports;
use crate::rust::tree::{File, Function, Unions};

/// `ffi_may_name` picks the items that the `ffi` module, which is not among these, may use.
pub fn finish_library(
    modules: &mut [(String, File)],
    unions: &Unions,
    ffi_may_name: &dyn Fn(&str) -> bool,
) {
    divergence::declare(modules, ffi_may_name);
    let items = || modules.iter().flat_map(|(_, file)| &file.items);
    let (declarations, zeros) = (Declarations::of(items()), defaults::Zeros::of(items()));
    each_function(modules, &mut |function| {
        zeros.leave_out(&mut function.body);
        assertions::introduce(&mut function.body);
        null_tests::bind(function, &declarations);
    });
    unions::name_members(modules, unions, &declarations);
    for (_, file) in modules.iter_mut() {
        imports::drop_unused(file);
    }
    visibility::restrict(modules, ffi_may_name);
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
