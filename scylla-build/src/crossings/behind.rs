//! What C may do with the pointers that it finds behind an argument.

use std::collections::BTreeSet;

use crate::clang::ast::FunctionRef;
use crate::clang::survey::Symbol;
use crate::cut::reading::{Effect, Origin};
use crate::cut::{Dossier, signature};
use crate::library::Term;
use crate::minic::{Behind, Program, RecordId, Type};

/// `pointee` is what the argument points at, or the struct that it is.
pub fn behind(
    dossier: Dossier,
    program: &Program,
    (function, position): (FunctionRef, usize),
    pointee: &Type,
) -> Behind {
    let mut behind = Behind {
        kept: dossier.may_behind(function, position, Effect::KEPT),
        written: dossier.may_behind(function, position, Effect::WRITTEN),
        written_fields: Vec::new(),
    };
    if !behind.written {
        return behind;
    }
    // Bytes that are read through a `void *` seldom hold pointers, and their type is not known.
    let is_any = *pointee != Type::Void && dossier.may_behind(function, position, Effect::LOST);
    let named = written_fields(dossier, function, position);
    let is_read_only = |name: &str| {
        (dossier.pointers(function).iter()).any(|it| {
            it.mutable == Some(false) && matches!(&it.path, Term::Field(_, field) if field == name)
        })
    };
    for record in records(program, pointee) {
        for (index, field) in program.record(record).fields.iter().enumerate() {
            if field.ty.innermost().is_pointer()
                && (is_any || named.contains(field.name.as_str()))
                && !is_read_only(&field.name)
            {
                behind.written_fields.push((record, index));
            }
        }
    }
    behind
}

/// The names of the fields that the function may write through, or any other once it is kept.
fn written_fields(dossier: Dossier<'_>, function: FunctionRef, position: usize) -> BTreeSet<&str> {
    let users = match dossier.may_keep(function, position) {
        true => dossier.ast.survey.symbols.keys().copied().collect(),
        false => dossier.closure(Symbol::Function(function)),
    };
    let declared = dossier.signature(function).parameters.get(position);
    let reached = declared.map(|ty| signature::records(dossier, ty));
    let mut names = BTreeSet::new();
    for (origin, effect) in dossier.effects().within(&users) {
        if let Origin::Field(record, index) = origin
            && effect.any(Effect::WRITTEN)
            && reached.as_ref().is_none_or(|it| it.contains(&record))
        {
            names.insert(&*dossier.ast.records[record].fields[index].declaration.name);
        }
    }
    names
}

/// The structs that `ty` leads to. `void` may be any.
fn records<'a>(program: &'a Program, ty: &'a Type) -> BTreeSet<RecordId> {
    if *ty == Type::Void {
        return program.record_ids().collect();
    }
    let (mut found, mut pending) = (BTreeSet::new(), vec![ty]);
    while let Some(ty) = pending.pop() {
        match ty.innermost() {
            &Type::Record(record) if found.insert(record) => {
                pending.extend(program.record(record).fields.iter().map(|it| &it.ty));
            }
            other => pending.extend(other.pointee()),
        }
    }
    found
}
