//! Builds the value that an initialiser describes, in the storage that its type has.

use super::Emitter;
use super::encode::encode;
use super::objects::{Object, assign, member_of};
use crate::clang::ast::{CType, RecordRef};
use crate::lower::context::Storage;
use crate::lower::refusal::Lowered;
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

pub const NOT_STATIC: &str = "a static initialiser that is not a plain number or address";

/// A value in the shape of its C type.
#[derive(Clone)]
pub enum Shaped {
    Zero,
    Value(Expr),
    /// Elements or members by position. Of a union's, at most one is not `Zero`.
    Parts(Vec<Shaped>),
}

pub fn assemble(code: &mut Emitter, shaped: Shaped, ty: &CType, span: Span) -> Lowered<Expr> {
    let lowered = code.ty(ty, span)?;
    let mut values = Vec::new();
    match (shaped, ty) {
        (Shaped::Value(value), _) => return Ok(value),
        (Shaped::Parts(parts), CType::Record(record)) => {
            return assemble_record(code, parts, *record, span);
        }
        (Shaped::Parts(parts), CType::Array(element, _)) => {
            for part in parts {
                values.push(assemble(code, part, element, span)?);
            }
        }
        _ => {}
    }
    Ok(aggregate(values, lowered, span))
}

fn assemble_record(
    code: &mut Emitter,
    parts: Vec<Shaped>,
    record: RecordRef,
    span: Span,
) -> Lowered<Expr> {
    let layout = code.cx.layout(record);
    let members = &code.cx.ast.records[record].fields;
    let fields = match layout.ty {
        Type::Record(id) => &code.program().record(id).fields[..],
        _ => &[],
    };
    let mut values: Vec<_> = fields
        .iter()
        .map(|field| Expr::zero(field.ty.clone(), span))
        .collect();
    let mut encoded = Vec::new();
    let listed = parts.len();
    for (index, part) in parts.into_iter().enumerate() {
        if matches!(part, Shaped::Zero) || matches!(&part, Shaped::Value(value) if is_zero(value)) {
            continue;
        }
        code.cx.layouts.note_used(record, index);
        match layout.members[index] {
            Storage::Whole => return assemble(code, part, &members[index].ty, span),
            Storage::Field(field) => {
                values[field] = assemble(code, part, &members[index].ty, span)?
            }
            _ => encoded.push((index, part)),
        }
    }
    if code.is_static() && !encoded.is_empty() {
        encode(
            code.cx,
            std::mem::take(&mut encoded),
            record,
            &mut values,
            span,
        )?;
    }
    // Which payload is meant matters even when it is zero, except in the idiom `{0}`.
    if code.cx.layouts.tagged_by(record).is_some() && (listed > 1 || !values.iter().all(is_zero)) {
        values.truncate(listed);
        return Ok(expr(ExprKind::Aggregate(values), layout.ty.clone(), span));
    }
    let value = aggregate(values, layout.ty.clone(), span);
    if encoded.is_empty() {
        return Ok(value);
    }
    let place = code.materialise("initial", value);
    for (index, part) in encoded {
        let member = member_of(code, place.clone(), record, index, span)?;
        store_shaped(code, member, part, &members[index].ty, span)?;
    }
    Ok(Expr::read(place))
}

/// Stores into zeroed memory. An array that is only a view is written element by element.
fn store_shaped(
    code: &mut Emitter,
    target: Object,
    shaped: Shaped,
    ty: &CType,
    span: Span,
) -> Lowered<()> {
    match (target, shaped, ty) {
        (_, Shaped::Zero, _) => Ok(()),
        (Object::Place(array), Shaped::Parts(parts), CType::Array(element_type, _))
            if matches!(array.kind, PlaceKind::Deref(_)) =>
        {
            for (index, part) in (0..).zip(parts) {
                let target = Object::Place(element(array.clone(), size(index, span), span));
                store_shaped(code, target, part, element_type, span)?;
            }
            Ok(())
        }
        (target, shaped, _) => {
            let value = assemble(code, shaped, ty, span)?;
            assign(code, target, value)
        }
    }
}

fn aggregate(parts: Vec<Expr>, ty: Type, span: Span) -> Expr {
    match parts.iter().all(is_zero) {
        true => Expr::zero(ty, span),
        false => expr(ExprKind::Aggregate(parts), ty, span),
    }
}
