//! Gives a global whose flexible array member has an initialiser a struct with room for it.
//!
//! Only the global has that type. Code that names it still sees the struct that the C declares.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::clang::ast::*;
use crate::clang::items::is_text_for;

pub fn extend_globals(ast: &mut Ast) {
    let mut extended = BTreeMap::new();
    for global in 0..ast.globals.len() {
        let CType::Record(record) = ast.globals[global].ty else {
            continue;
        };
        let Some(CType::Array(_, 0)) = ast.records[record].fields.last().map(|it| &it.ty) else {
            continue;
        };
        // The items are placed in an array that has room for any number of them.
        let endless = CType::Record(add_with_length(ast, record, u32::MAX.into()));
        let length = (ast.globals[global].initialiser.as_ref())
            .and_then(|value| length_of_member(ast, value, &endless));
        ast.records.pop();
        if let Some(length @ 1..) = length {
            let add = || add_with_length(ast, record, length);
            ast.globals[global].ty =
                CType::Record(*extended.entry((record, length)).or_insert_with(add));
        }
    }
}

fn length_of_member(ast: &Ast, value: &Expr, ty: &CType) -> Option<u64> {
    let (ExprKind::List(list), CType::Record(record)) = (&value.kind, ty) else {
        return None;
    };
    let last = ast.records[*record].fields.len() - 1;
    let mut length = 0;
    for item in ast.items(list, ty).ok()? {
        match item.path[..] {
            [member] if member.first == last => length = length_of_array(ast, item.value, item.ty)?,
            [member, element, ..] if member.first == last => {
                length = length.max(element.last as u64 + 1)
            }
            _ => {}
        }
    }
    Some(length)
}

fn length_of_array(ast: &Ast, value: &Expr, ty: &CType) -> Option<u64> {
    match &value.kind {
        ExprKind::String(units) => Some(units.len() as u64 + 1),
        ExprKind::List(list)
            if let [first, ..] = &list[..]
                && is_text_for(&first.value, ty) =>
        {
            length_of_array(ast, &first.value, ty)
        }
        ExprKind::List(list) => {
            let items = ast.items(list, ty).ok()?;
            Some(
                items
                    .iter()
                    .map(|it| it.path[0].last as u64 + 1)
                    .max()
                    .unwrap_or(0),
            )
        }
        _ => None,
    }
}

/// Adds a copy of a record whose last member is an array, with that many elements in it.
fn add_with_length(ast: &mut Ast, record: RecordRef, length: u64) -> RecordRef {
    let source = &ast.records[record];
    let copy = |field: &Field| Field {
        declaration: field.declaration.clone(),
        ty: field.ty.clone(),
        ..*field
    };
    let (mut fields, mut size): (Vec<_>, _) =
        (source.fields.iter().map(copy).collect(), source.size);
    if let Some(last) = fields.last_mut()
        && let CType::Array(element, _) = &last.ty
    {
        last.ty = CType::Array(Rc::clone(element), length);
        last.size = size_of(ast, &last.ty);
        size = size.max((last.bit_offset / 8 + last.size).next_multiple_of(source.alignment));
    }
    let mut declaration = source.declaration.clone();
    declaration.name = format!("{}_of_{length}", declaration.name);
    ast.records.push(Record {
        declaration,
        facts: Vec::new(),
        fields,
        size,
        ..*source
    });
    ast.records.len() - 1
}

/// Lowering refuses the types that have no size here.
fn size_of(ast: &Ast, ty: &CType) -> u64 {
    match ty {
        CType::Int(int) => int.bytes(ast.machine),
        CType::Float(float) => float.bytes(),
        CType::Pointer(_) => ast.machine.pointer_bytes,
        CType::Array(element, length) => size_of(ast, element).saturating_mul(*length).min(1 << 60),
        CType::Record(record) => ast.records[*record].size,
        _ => 1,
    }
}
