//! Makes an array of each global that only ever points at one string, as `static const char *digits = "…"` does.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::minic::build::{character, decay};
use crate::minic::*;

pub fn make_arrays(program: &mut Program) {
    let mut strings = BTreeMap::new();
    for id in program.global_ids() {
        let global = program.global(id);
        if let Some(string) = start_of_string(&global.value)
            && global.ty.pointee() == Some(&Type::U8)
            && !global.item.public
            && global.item.crossing.is_none()
        {
            strings.insert(id, string);
        }
    }
    if strings.is_empty() {
        return;
    }
    for global in &program.globals {
        global
            .value
            .walk(&mut |it| strike_addressed(&mut strings, it));
    }
    for function in &program.functions {
        walk_expressions(&function.body, &mut |it| strike_addressed(&mut strings, it));
        walk_statements(&function.body, &mut |stmt| {
            if let StmtKind::Assign(place, _) = &stmt.kind {
                strike(&mut strings, place);
            }
        });
    }

    let mut types = BTreeMap::new();
    for (id, string) in strings {
        let (bytes, global) = (
            &program.strings[string.index()],
            &mut program.globals[id.index()],
        );
        let parts = bytes
            .iter()
            .map(|&it| character(it, global.value.span))
            .collect();
        global.ty = Type::Array(Rc::new(Type::U8), bytes.len() as u64);
        global.value = Expr::new(
            ExprKind::Aggregate(parts),
            global.ty.clone(),
            global.value.span,
        );
        global.declared_const = true;
        types.insert(id, global.ty.clone());
    }
    for function in &mut program.functions {
        rewrite_expressions(&mut function.body, &mut |value| {
            if let ExprKind::Read(place) = &value.kind
                && let PlaceKind::Global(id) = place.kind
                && let Some(ty) = types.get(&id)
            {
                *value = decay(Place::new(PlaceKind::Global(id), ty.clone(), place.span));
            }
        });
    }
}

fn strike(strings: &mut BTreeMap<GlobalId, StringId>, changed: &Place) {
    if let PlaceKind::Global(id) = changed.kind {
        strings.remove(&id);
    }
}

fn strike_addressed(strings: &mut BTreeMap<GlobalId, StringId>, value: &Expr) {
    if let ExprKind::AddressOf(place) = &value.kind {
        strike(strings, place);
    }
}

fn start_of_string(pointer: &Expr) -> Option<StringId> {
    let ExprKind::AddressOf(place) = &pointer.kind else {
        return None;
    };
    match &place.kind {
        PlaceKind::Index(array, index) if let PlaceKind::String(id) = array.kind => {
            (index.literal_value() == Some(0)).then_some(id)
        }
        _ => None,
    }
}
