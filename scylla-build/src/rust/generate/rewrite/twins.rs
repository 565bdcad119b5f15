//! Keeps one of the variants of a function that came out as the same Rust.

use std::collections::BTreeMap;

use crate::rust::generate::generator::Output;
use crate::rust::generate::naming::Names;
use crate::rust::syntax::*;

pub fn merge_twins(names: &mut Names, output: &mut Output) {
    // Once two callees are one, their callers may be the same too.
    while let survivors = survivors(output)
        && !survivors.is_empty()
    {
        output.remove_functions(|name| survivors.contains_key(name));
        let rename = |name: &mut String| {
            if let Some(survivor) = survivors.get(name) {
                name.clone_from(survivor);
            }
        };
        names.variants.values_mut().for_each(rename);
        output.rewrite_code(&mut |expr| match expr {
            Expr::Call(call) => rename(&mut call.name),
            Expr::Path(name) => rename(name),
            _ => {}
        });
    }
}

/// For each function that can go, the name of the one that stands for it.
fn survivors(output: &mut Output) -> BTreeMap<String, String> {
    let mut variants: BTreeMap<_, Vec<&Function>> = BTreeMap::new();
    for (origin, visibility, function) in output.functions_mut() {
        if visibility == Visibility::Crate {
            variants.entry(origin).or_default().push(function);
        }
    }
    let mut survivors = BTreeMap::new();
    for mut functions in variants.into_values() {
        functions.sort_by_key(|function| function.name.len());
        while let [first, ..] = functions[..] {
            let twins = functions.extract_if(.., |other| is_twin(first, other));
            let removed = twins.skip(1).map(|twin| twin.name.clone());
            survivors.extend(removed.map(|name| (name, first.name.clone())));
        }
    }
    survivors
}

fn is_twin(one: &Function, other: &Function) -> bool {
    one.lifetimes == other.lifetimes
        && one.parameters == other.parameters
        && one.result == other.result
        && one.variables == other.variables
        && one.body == other.body
}
