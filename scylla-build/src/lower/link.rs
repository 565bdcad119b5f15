//! Identical code folding for the copies of what a header defines in each unit. It also drops what
//! nothing uses.

use std::collections::BTreeMap;

use super::traversal::{each_expression, rewrite_bases, rewrite_bases_in};
use crate::minic::*;

pub fn finish(program: &mut Program) {
    remove_unused_items(program);
    // Two functions become equal once their callees have been merged.
    while merge_copies(program) {
        remove_unused_items(program);
    }
    remove_unused_strings(program);
    remove_unused_modules(program);
}

/// Makes all code refer to the first of each set of equal items, and says whether there were any.
fn merge_copies(program: &mut Program) -> bool {
    let items: Vec<_> = program.functions.iter().map(|it| &it.item).collect();
    let functions = first_copies(&items, &|left, right| {
        let (left, right) = (&program.functions[left], &program.functions[right]);
        left.parameter_count == right.parameter_count
            && left.result == right.result
            && left.locals == right.locals
            && left.body == right.body
    });
    let items: Vec<_> = program.globals.iter().map(|it| &it.item).collect();
    let has_identity = globals_with_identity(program);
    let globals = first_copies(&items, &|left, right| {
        let is_told_apart = has_identity[left] || has_identity[right];
        let (left, right) = (&program.globals[left], &program.globals[right]);
        left.declared_const
            && right.declared_const
            && !is_told_apart
            && same_expr(&left.value, &right.value)
    });
    if functions.is_empty() && globals.is_empty() {
        return false;
    }
    rewrite_all_bases(program, &mut |base| {
        if let PlaceKind::Global(id) = &mut base.kind {
            id.0 = *globals.get(&id.0).unwrap_or(&id.0);
        }
    });
    let mut redirect = |value: &mut Expr| {
        if let ExprKind::Call(id, _) = &mut value.kind {
            id.0 = *functions.get(&id.0).unwrap_or(&id.0);
        }
    };
    for function in &mut program.functions {
        rewrite_expressions(&mut function.body, &mut redirect);
    }
    true
}

/// For each global, whether the program may compare its address with another.
fn globals_with_identity(program: &Program) -> Vec<bool> {
    let (mut is_addressed, mut compares) = (vec![false; program.globals.len()], false);
    each_expression(program, &mut |value| match &value.kind {
        ExprKind::AddressOf(place) if let PlaceKind::Global(id) = place.base().kind => {
            is_addressed[id.index()] = true
        }
        ExprKind::Compare(CompareOp::Equal | CompareOp::NotEqual, left, right) => {
            compares |= left.ty.is_pointer() && right.kind != ExprKind::Zero
        }
        ExprKind::Address(_) => compares = true,
        _ => {}
    });
    is_addressed.iter().map(|&it| it && compares).collect()
}

/// Maps the index of each private copy to that of an earlier item from the same place in the C.
fn first_copies(items: &[&Item], is_equal: &dyn Fn(usize, usize) -> bool) -> BTreeMap<u32, u32> {
    let mut originals: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    let mut copies = BTreeMap::new();
    for (index, item) in items.iter().enumerate() {
        let earlier = originals
            .entry((item.span, &item.name, &item.crossing))
            .or_default();
        match earlier
            .iter()
            .find(|&&it| !item.public && is_equal(it, index))
        {
            Some(&original) => drop(copies.insert(index as u32, original as u32)),
            None => earlier.push(index),
        }
    }
    copies
}

fn rewrite_all_bases(program: &mut Program, change: &mut dyn FnMut(&mut Place)) {
    for global in &mut program.globals {
        rewrite_bases(&mut global.value, change);
    }
    for function in &mut program.functions {
        rewrite_bases_in(&mut function.body, change);
    }
}

fn remove_unused_strings(program: &mut Program) {
    if program.strings.is_empty() {
        return;
    }
    let mut old = std::mem::take(&mut program.strings);
    let mut kept = Vec::new();
    let mut new_ids = vec![None; old.len()];
    let mut renumber = |place: &mut Place| {
        if let PlaceKind::String(id) = &mut place.kind {
            *id = *new_ids[id.index()].get_or_insert_with(|| {
                kept.push(std::mem::take(&mut old[id.index()]));
                StringId(kept.len() as u32 - 1)
            });
        }
    };
    rewrite_all_bases(program, &mut renumber);
    program.strings = kept;
}

fn remove_unused_modules(program: &mut Program) {
    let mut old: Vec<_> = std::mem::take(&mut program.modules)
        .into_iter()
        .map(Some)
        .collect();
    let mut new_ids = vec![ModuleId(0); old.len()];
    let mut renumber = |item: &mut Item| {
        if let Some(module) = old[item.module.index()].take() {
            new_ids[item.module.index()] = ModuleId(program.modules.len() as u32);
            program.modules.push(module);
        }
        item.module = new_ids[item.module.index()];
    };
    for function in &mut program.functions {
        renumber(&mut function.item);
    }
    for global in &mut program.globals {
        renumber(&mut global.item);
    }
    for record in &mut program.records {
        renumber(&mut record.item);
    }
    for constant in &mut program.constants {
        renumber(&mut constant.item);
    }
    for alias in &mut program.aliases {
        renumber(&mut alias.item);
    }
    for defined in &mut program.macros {
        renumber(&mut defined.item);
    }
}
