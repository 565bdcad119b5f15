//! Merges the copies of what a header defines in each unit, and drops what nothing uses.

use super::build::rewrite;
use crate::collections::SortedMap;
use crate::minic::*;
use crate::refine::remove_unused_items;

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
    let functions = first_copies(
        &program.functions,
        |function| &function.item,
        |left, right| {
            left.parameter_count == right.parameter_count
                && left.result == right.result
                && left.locals == right.locals
                && left.body == right.body
        },
    );
    let globals = first_copies(
        &program.globals,
        |global| &global.item,
        |left, right| left.declared_const && right.declared_const && left.value == right.value,
    );
    if functions.is_empty() && globals.is_empty() {
        return false;
    }
    let mut in_place = |place: &mut Place| {
        if let PlaceKind::Global(id) = &mut place.kind {
            id.0 = *globals.get(&id.0).unwrap_or(&id.0);
        }
    };
    rewrite_program(program, &mut in_place, &mut |id| {
        id.0 = *functions.get(&id.0).unwrap_or(&id.0)
    });
    true
}

/// Maps the index of each private copy to that of an earlier item from the same place in the C.
fn first_copies<T>(
    items: &[T],
    item: impl Fn(&T) -> &Item,
    is_equal: impl Fn(&T, &T) -> bool,
) -> SortedMap<u32, u32> {
    let mut originals: SortedMap<_, Vec<u32>> = SortedMap::new();
    let mut copies = SortedMap::new();
    for (entry, index) in items.iter().zip(0..) {
        let Item {
            span,
            name,
            public,
            crossing,
            ..
        } = item(entry);
        let earlier = originals.entry((span, name, crossing)).or_default();
        match earlier
            .iter()
            .find(|&&other| !public && is_equal(&items[other as usize], entry))
        {
            Some(&original) => drop(copies.insert(index, original)),
            None => earlier.push(index),
        }
    }
    copies
}

/// Visits the base of every place, and the callee of every call.
fn rewrite_program(
    program: &mut Program,
    base: &mut dyn FnMut(&mut Place),
    callee: &mut dyn FnMut(&mut FunctionId),
) {
    fn base_of(place: &mut Place, visit: &mut dyn FnMut(&mut Place)) {
        match &mut place.kind {
            PlaceKind::Field(inner, _) | PlaceKind::Index(inner, _) => base_of(inner, visit),
            _ => visit(place),
        }
    }
    let mut in_expression = |value: &mut Expr, base: &mut dyn FnMut(&mut Place)| {
        rewrite(value, &mut |inner| match &mut inner.kind {
            ExprKind::Read(place) | ExprKind::AddressOf(place) => base_of(place, base),
            ExprKind::Call(id, _) => callee(id),
            _ => {}
        })
    };
    for global in &mut program.globals {
        in_expression(&mut global.value, base);
    }
    for function in &mut program.functions {
        walk_statements_mut(&mut function.body, &mut |statement| {
            if let StmtKind::Assign(place, _) = &mut statement.kind {
                base_of(place, base);
            }
            statement.expressions_mut(&mut |value| in_expression(value, base));
        });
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
    rewrite_program(program, &mut renumber, &mut |_| {});
    program.strings = kept;
}

fn remove_unused_modules(program: &mut Program) {
    let mut old: Vec<_> = std::mem::take(&mut program.modules)
        .into_iter()
        .map(Some)
        .collect();
    let mut new_ids = vec![ModuleId(0); old.len()];
    let items = (program
        .functions
        .iter_mut()
        .map(|function| &mut function.item))
    .chain(program.globals.iter_mut().map(|global| &mut global.item))
    .chain(program.records.iter_mut().map(|record| &mut record.item))
    .chain(
        program
            .constants
            .iter_mut()
            .map(|constant| &mut constant.item),
    )
    .chain(program.aliases.iter_mut().map(|alias| &mut alias.item));
    for item in items {
        if let Some(module) = old[item.module.index()].take() {
            new_ids[item.module.index()] = ModuleId(program.modules.len() as u32);
            program.modules.push(module);
        }
        item.module = new_ids[item.module.index()];
    }
}
