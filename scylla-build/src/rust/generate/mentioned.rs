//! Finds the types that a caller has to be able to name. The root exports no others.

use std::collections::{BTreeMap, BTreeSet};

use super::naming::Names;
use crate::minic::{self as c, ExprKind, ExternalKind, PlaceKind, StmtKind, Type};
use crate::rust::syntax::*;

/// The names of the types among `items` that nothing public leads to.
pub fn hidden_types<'a>(
    program: &c::Program,
    names: &'a Names,
    items: impl Iterator<Item = &'a Item>,
) -> BTreeSet<&'a str> {
    let (mut pending, mut aliases) = (Vec::new(), Vec::new());
    let (mut hidden, mut members) = (BTreeSet::new(), BTreeMap::<_, Vec<_>>::new());
    for item in items {
        let (owner, shown) = (owner(&item.kind), shown(item));
        match (item.kind.plain(), owner) {
            (ItemKind::Alias { .. }, Some(name)) => aliases.push((name, shown.clone())),
            (ItemKind::Struct { .. } | ItemKind::Enum { .. }, _) => hidden.extend(owner),
            _ => {}
        }
        match owner {
            Some(name) => members.entry(name).or_default().extend(shown),
            None => pending.extend(shown),
        }
    }
    for id in records_outside_signatures(program) {
        pending.push(names.views.get(&id).unwrap_or(&names.records[id.index()]));
    }
    while let Some(name) = pending.pop() {
        hidden.remove(name);
        pending.extend(members.remove(name).unwrap_or_default());
    }
    // No signature has a typedef's name in it, so one goes with the types that it stands for.
    aliases.retain(|(_, shown)| shown.iter().any(|it| hidden.contains(it)));
    hidden.extend(aliases.into_iter().map(|(name, _)| name));
    hidden
}

/// The type that an item defines or adds to.
pub fn owner(kind: &ItemKind) -> Option<&str> {
    match kind.plain() {
        ItemKind::Alias { name, .. }
        | ItemKind::Struct { name, .. }
        | ItemKind::Enum { name, .. }
        | ItemKind::Impl {
            ty: Ty::Named(name, _),
            ..
        } => Some(name),
        _ => None,
    }
}

/// The names in the public parts of an item.
fn shown(item: &Item) -> Vec<&str> {
    let types: Vec<&Ty> = match item.kind.plain() {
        ItemKind::Impl { items, .. } => return items.iter().flat_map(shown).collect(),
        _ if item.visibility != Visibility::Public => Vec::new(),
        ItemKind::Alias { ty, .. } | ItemKind::Const { ty, .. } | ItemKind::Static { ty, .. } => {
            vec![ty]
        }
        ItemKind::Struct { fields, .. } => {
            let public = (fields.iter()).filter(|it| it.visibility == Visibility::Public);
            public.map(|it| &it.ty).collect()
        }
        ItemKind::Enum { variants, .. } => variants.iter().flat_map(|it| &it.payload).collect(),
        ItemKind::Function(function) | ItemKind::Method(function) => {
            let ty = |id: &VarId| &function.variables[id.0 as usize].ty;
            (function.parameters.iter().map(ty).chain(&function.result)).collect()
        }
        _ => Vec::new(),
    };
    let mut names = Vec::new();
    for ty in types {
        ty.walk(&mut |part| {
            if let Ty::Named(name, _) = part {
                names.push(name.as_str());
            }
        });
    }
    names
}

/// Those that a supplied function takes or gives, and those that a public function takes or gives
/// under another pointer type, such as `void *` or that of a base struct.
fn records_outside_signatures(program: &c::Program) -> BTreeSet<c::RecordId> {
    let mut records = BTreeSet::new();
    let mut note = |ty: &Type| records.extend(record_behind(ty));
    for external in &program.externals.operations {
        if let ExternalKind::Supplied(_) = external.kind {
            external.arguments.iter().for_each(|it| note(&it.ty));
            note(&external.result);
        }
    }
    for function in program.functions.iter().filter(|it| it.item.public) {
        c::walk_expressions(&function.body, &mut |value| {
            if let ExprKind::Read(place) = &without_casts(value).kind
                && matches!(place.kind, PlaceKind::Local(it) if it.index() < function.parameter_count)
                && matches!(value.kind, ExprKind::Cast(_))
            {
                note(&value.ty);
            }
        });
        c::walk_statements(&function.body, &mut |statement| {
            if let StmtKind::Return(Some(value)) = &statement.kind
                && let ExprKind::Cast(operand) = &value.kind
            {
                note(&without_casts(operand).ty);
            }
        });
    }
    records
}

fn without_casts(value: &c::Expr) -> &c::Expr {
    match &value.kind {
        ExprKind::Cast(operand) => without_casts(operand),
        _ => value,
    }
}

fn record_behind(ty: &Type) -> Option<c::RecordId> {
    match ty {
        Type::Pointer(inner) | Type::Array(inner, _) => record_behind(inner),
        &Type::Record(id) => Some(id),
        _ => None,
    }
}
