//! Dead argument elimination: stops passing an offset that its function never reads, because it
//! knows where the pointer is.

use std::collections::{BTreeMap, BTreeSet};

use crate::plan::{EntranceVariants, Plan, Value};
use crate::rust::generate::generator::Output;
use crate::rust::generate::naming::Names;
use crate::rust::generate::signature::{Passed, passed};
use crate::rust::syntax::*;

/// For each function by name, some of its parameters by their variable.
type Parameters = BTreeMap<String, Vec<VarId>>;

pub fn drop_unused_offsets(plan: &Plan, names: &Names, output: &mut Output) {
    let offsets = offset_parameters(plan, names, output);
    // Once a callee has lost one, its caller may have no use for its own.
    while let unused = take_unused(output, &offsets)
        && !unused.is_empty()
    {
        output.rewrite_code(&mut |expr| {
            if let Expr::Call(call) = expr {
                for &position in unused.get(&call.name).into_iter().flatten() {
                    call.arguments.remove(position);
                }
            }
        });
    }
}

/// Only of the variants that nothing outside the tree calls.
fn offset_parameters(plan: &Plan, names: &Names, output: &mut Output) -> Parameters {
    let called_by_c: BTreeSet<_> = plan
        .entrances
        .iter()
        .flat_map(EntranceVariants::variants)
        .collect();
    let mut keys = BTreeMap::new();
    for (id, name) in names
        .variants
        .iter()
        .filter(|(id, _)| !called_by_c.contains(id))
    {
        keys.insert(name, &plan.variant(*id).key);
    }
    let mut offsets = Parameters::new();
    for (_, visibility, function) in output.functions_mut() {
        if visibility == Visibility::Crate
            && let Some(key) = keys.get(&function.name)
        {
            let is_offset = |(passed, _): &(Passed, _)| match *passed {
                Passed::Argument(index) => matches!(key.arguments[index], Some(Value::At(_))),
                Passed::Root(_) => false,
            };
            let all = passed(key).into_iter().zip(&function.parameters);
            let own = all.filter(is_offset).map(|(_, variable)| *variable);
            offsets.insert(function.name.clone(), own.collect());
        }
    }
    offsets.retain(|_, own| !own.is_empty());
    offsets
}

/// Removes the parameters that nothing mentions, and gives their positions, the last first.
/// The argument for an offset never has an effect.
fn take_unused(output: &mut Output, offsets: &Parameters) -> BTreeMap<String, Vec<usize>> {
    let mut unused = BTreeMap::<String, Vec<usize>>::new();
    for (.., function) in output.functions_mut() {
        if let Some(own) = offsets.get(&function.name) {
            let mut unread = own.clone();
            function.body.walk(&mut |expr| {
                if let Expr::Variable(variable) = expr {
                    unread.retain(|it| it != variable);
                }
            });
            for position in (0..function.parameters.len()).rev() {
                if unread.contains(&function.parameters[position]) {
                    function.parameters.remove(position);
                    (unused.entry(function.name.clone()).or_default()).push(position);
                }
            }
        }
    }
    unused
}
