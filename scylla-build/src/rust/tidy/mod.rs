//! Turns what the generator wrote into what a person would, and what rustc accepts without warning.
//!
//! The passes up to `declare` see the generator's model, in which every variable lives for the
//! whole function. The later ones see real `let`s.

mod borrows;
mod branches;
mod compound;
mod conditions;
mod dead_stores;
mod declarations;
mod declare;
mod edit;
mod effects;
mod finish;
mod flatten;
mod flow;
mod fold;
mod idioms;
mod imports;
mod jumps;
mod labels;
mod likeness;
mod literals;
mod locals;
mod mutability;
mod normalise;
mod reborrows;
mod repetitions;
mod runs;
mod scalars;
mod selections;
mod sequences;
mod slices;
mod steps;
mod temporaries;
mod types;
mod unreachable;
mod values;
mod webs;

pub use finish::finish_library;

use std::collections::BTreeSet;

use super::tree::{File, Function, Item, ItemKind};
use declarations::Declarations;
use types::Types;

/// Tidies files together, so that each can rely on the types that the others declare.
pub fn tidy_library<'a>(files: impl IntoIterator<Item = &'a mut File>) {
    let files: Vec<&mut File> = files.into_iter().collect();
    let declarations = Declarations::of(files.iter().flat_map(|file| &file.items));
    for file in files {
        let reserved = locals::reserved_names(file, &declarations);
        for item in &mut file.items {
            tidy_item(&mut item.kind, &declarations, &reserved);
        }
    }
}

fn tidy_item(item: &mut ItemKind, declarations: &Declarations, reserved: &BTreeSet<String>) {
    match item {
        ItemKind::Function(function) => tidy_function(function, false, declarations, reserved),
        ItemKind::Method(function) => tidy_function(function, true, declarations, reserved),
        ItemKind::Const { value, .. }
        | ItemKind::Static { value, .. }
        | ItemKind::MutableStatic { value, .. } => {
            let types = Types::new(declarations, &[]);
            fold::expression(value, &types);
            literals::relax_constant(value, types);
        }
        ItemKind::Impl { items, .. } => {
            for Item { kind, .. } in items {
                tidy_item(kind, declarations, reserved);
            }
        }
        ItemKind::Generic(_, inner) => tidy_item(inner, declarations, reserved),
        ItemKind::ExternCrate(_)
        | ItemKind::Module(_)
        | ItemKind::VerbatimModule { .. }
        | ItemKind::Foreign(_)
        | ItemKind::Macro { .. }
        | ItemKind::Use { .. }
        | ItemKind::Alias { .. }
        | ItemKind::Enum { .. }
        | ItemKind::Struct { .. } => {}
    }
}

fn tidy_function(
    function: &mut Function,
    is_method: bool,
    declarations: &Declarations,
    reserved: &BTreeSet<String>,
) {
    normalise::function(function);
    labels::make_explicit(&mut function.body);
    remove_what_is_needless(function, declarations);
    declare::variables(function, declarations);
    introduce_idioms(function, declarations);
    mutability::decide(function, declarations);
    literals::relax(function, declarations);
    locals::name(function, is_method, declarations, reserved);
    labels::drop_unneeded(&mut function.body);
}

fn remove_what_is_needless(function: &mut Function, declarations: &Declarations) {
    simplify(function, declarations);
    let types = Types::new(declarations, &function.variables);
    conditions::merge(&mut function.body);
    conditions::introduce_while(&mut function.body, &types);
    conditions::merge_exits(&mut function.body);
    steps::delay(&mut function.body, &function.parameters, &types);
    if runs::introduce(function, declarations) {
        simplify(function, declarations);
    }
    compound::introduce(&mut function.body);
}

fn simplify(function: &mut Function, declarations: &Declarations) {
    loop {
        let types = Types::new(declarations, &function.variables);
        (function.body).operands_mut(&mut |expr| fold::expression(expr, &types));
        flatten::blocks(&mut function.body, &types);
        // Flattening brings conditions next to the `!` that was outside their block.
        (function.body).operands_mut(&mut |expr| fold::expression(expr, &types));
        branches::simplify(&mut function.body, &types);
        unreachable::remove(&mut function.body);
        let jumps_changed = jumps::simplify(&mut function.body);
        if !(dead_stores::remove(function, declarations) || jumps_changed) {
            break;
        }
    }
}

fn introduce_idioms(function: &mut Function, declarations: &Declarations) {
    values::introduce(&mut function.body);
    let types = Types::new(declarations, &function.variables);
    let body = &mut function.body;
    sequences::introduce(body, &types);
    temporaries::inline(body, &types);
    temporaries::merge_namesakes(body, &function.variables);
    temporaries::inline_operands(body, &types);
    // Inlining has made more of `x = x + e`.
    compound::introduce(body);
    slices::introduce(body, &types);
    idioms::introduce(body, &types);
    selections::introduce(body, &types);
    repetitions::roll_up(function, declarations);
    runs::skip_prefixes(function, declarations);
    let types = Types::new(declarations, &function.variables);
    reborrows::remove(&mut function.body, &types);
}

#[cfg(test)]
mod tests;
