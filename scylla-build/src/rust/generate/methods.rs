//! Turns the public functions that lowering made up for a struct's fields into methods.

use super::generator::Output;
use super::naming::Names;
use crate::plan::Plan;
use crate::rust::names::identifier;
use crate::rust::syntax::*;

pub fn introduce(plan: &Plan, names: &Names, output: &mut Output) {
    for (&id, own_name) in &names.entries {
        let source = &plan.program.function(id).item;
        let Some(name) = plan.program.externals.methods.get(&source.name) else {
            continue;
        };
        output.replace_function(source, own_name, |item, mut function| {
            let receiver = &function.variables[function.parameters[0].0 as usize];
            let Ty::Reference { to, .. } = receiver.ty.clone() else {
                unreachable!("it follows its first argument, and does nothing else with it");
            };
            function.name = identifier(name);
            let kind = ItemKind::Method(function);
            implementation(None, *to, vec![Item { kind, ..item }])
        });
    }
}
