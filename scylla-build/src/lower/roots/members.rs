//! Lists the members of the API's structs and unions that are no fields of their own.

use crate::clang::ast::{self, Ast, CType, RecordRef};
use crate::lower::context::{Context, Storage};
use crate::minic::*;

/// The public records must be marked already.
pub fn publish(cx: &mut Context) {
    let is_public = |&record: &RecordRef| {
        own_record(cx, record).is_some_and(|id| cx.items.program.record(id).item.public)
    };
    let mut pending = Vec::from_iter((0..cx.ast.records.len()).filter(is_public));
    let mut seen = vec![false; cx.ast.records.len()];
    while let Some(record) = pending.pop() {
        if std::mem::replace(&mut seen[record], true) {
            continue;
        }
        let mut encoded = Vec::new();
        add_stored(cx, record, &[], &mut encoded);
        // The types of those members are the API's too, and so is all that they hold.
        for field in &cx.ast.records[record].fields {
            if let &CType::Record(inner) = field.ty.leaf() {
                pending.push(inner);
            }
        }
        if let Some(id) = own_record(cx, record) {
            let members = &mut cx.items.program.records[id.index()].members;
            members.are_all_numbers = is_numbers(cx.ast, &CType::Record(record));
            members.encoded = encoded;
        }
    }
}

/// `None` if it has no layout, or is a union that is just the type of its members.
fn own_record(cx: &Context, record: RecordRef) -> Option<RecordId> {
    let layout = cx.layouts.get(record)?;
    match (&layout.ty, layout.members.first()) {
        (_, Some(Storage::Whole)) => None,
        (&Type::Record(id), _) => Some(id),
        _ => None,
    }
}

fn is_numbers(ast: &Ast, ty: &CType) -> bool {
    match ty {
        CType::Array(element, length) => *length > 0 && is_numbers(ast, element),
        &CType::Record(record) => {
            let fields = &ast.records[record].fields;
            !fields.is_empty() && fields.iter().all(|it| is_numbers(ast, &it.ty))
        }
        _ => ty.is_number(),
    }
}

fn anonymous(field: &ast::Field) -> Option<RecordRef> {
    match field.ty {
        CType::Record(record) if field.declaration.name.is_empty() => Some(record),
        _ => None,
    }
}

/// Adds the members of a record that `path` leads to.
fn add_stored(cx: &mut Context, record: RecordRef, path: &[usize], found: &mut Vec<Member>) {
    let Some(storages) = cx.layouts.get(record).map(|it| it.members.clone()) else {
        return;
    };
    for (field, storage) in cx.ast.records[record].fields.iter().zip(storages) {
        let within = |index| [path, &[index]].concat();
        match (storage, anonymous(field)) {
            (Storage::Field(index), Some(inner)) => add_stored(cx, inner, &within(index), found),
            (Storage::Whole, Some(inner)) => add_stored(cx, inner, path, found),
            (Storage::Whole, None) => found.extend(member(cx, field, path, Encoding::Whole)),
            (Storage::View(index), _) => add_encoded(cx, field, &within(index), 0, found),
            (Storage::Bits(index, start), _) => {
                add_encoded(cx, field, &within(index), start, found)
            }
            (Storage::Field(_) | Storage::Missing, _) => {}
        }
    }
}

/// Adds a member that starts at a bit of the field that `path` leads to.
fn add_encoded(
    cx: &mut Context,
    field: &ast::Field,
    path: &[usize],
    start: u64,
    found: &mut Vec<Member>,
) {
    if let Some(record) = anonymous(field) {
        for inner in &cx.ast.records[record].fields {
            add_encoded(cx, inner, path, start + inner.bit_offset, found);
        }
        return;
    }
    // A struct with pointers cannot be copied out, so each of its members stands for itself.
    if let CType::Record(record) = field.ty
        && !is_numbers(cx.ast, &field.ty)
    {
        let first = found.len();
        for inner in &cx.ast.records[record].fields {
            add_encoded(cx, inner, path, start + inner.bit_offset, found);
        }
        for member in &mut found[first..] {
            member.name = format!("{}_{}", field.declaration.name, member.name);
        }
        return;
    }
    let is_signed = match field.ty {
        CType::Int(int) => int.is_signed(),
        CType::Char { signed } => signed,
        _ => false,
    };
    let encoding = (field.bit_width).map_or(Encoding::Bytes(start / 8), |width| Encoding::Bits {
        start,
        width,
        is_signed,
    });
    found.extend(member(cx, field, path, encoding));
}

fn member(
    cx: &mut Context,
    field: &ast::Field,
    path: &[usize],
    encoding: Encoding,
) -> Option<Member> {
    let declaration = &field.declaration;
    let points_at_numbers =
        matches!(&field.ty, CType::Pointer(to) if to.is_number() || matches!(**to, CType::Void));
    if declaration.name.is_empty() || !(points_at_numbers || is_numbers(cx.ast, &field.ty)) {
        return None;
    }
    Some(Member {
        name: declaration.name.clone(),
        comment: cx.items.comments.documentation(declaration.extent),
        ty: cx.plain_type(&field.ty, declaration.name_span).ok()?,
        path: path.to_vec(),
        encoding,
    })
}
