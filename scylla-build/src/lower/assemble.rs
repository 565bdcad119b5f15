//! Builds the value that an initialiser describes, in the storage that its type has.

use super::body::Builder;
use super::initialiser::Shaped;
use super::layout::Storage;
use super::place::Object;
use super::refusal::Lowered;
use crate::clang::ast::{CType, RecordRef};
use crate::minic::build::*;
use crate::minic::*;
use crate::source::Span;

impl Builder<'_, '_> {
    pub fn assemble(&mut self, shaped: Shaped, ty: &CType, span: Span) -> Lowered<Expr> {
        let lowered = self.ty(ty, span)?;
        let mut values = Vec::new();
        match (shaped, ty) {
            (Shaped::Value(value), _) => return Ok(value),
            (Shaped::Parts(parts), CType::Record(record)) => {
                return self.assemble_record(parts, *record, span);
            }
            (Shaped::Parts(parts), CType::Array(element, _)) => {
                for part in parts {
                    values.push(self.assemble(part, element, span)?);
                }
            }
            _ => {}
        }
        Ok(aggregate(values, lowered, span))
    }

    fn assemble_record(
        &mut self,
        parts: Vec<Shaped>,
        record: RecordRef,
        span: Span,
    ) -> Lowered<Expr> {
        let layout = self.cx.layout(record);
        let members = &self.cx.ast.records[record].fields;
        let fields = match layout.ty {
            Type::Record(id) => &self.cx.program.record(id).fields[..],
            _ => &[],
        };
        let mut values: Vec<_> = fields
            .iter()
            .map(|field| Expr::zero(field.ty.clone(), span))
            .collect();
        let mut encoded = Vec::new();
        let listed = parts.len();
        for (index, part) in parts.into_iter().enumerate() {
            if matches!(part, Shaped::Zero)
                || matches!(&part, Shaped::Value(value) if is_zero(value))
            {
                continue;
            }
            self.cx.note_member_used(record, index);
            match layout.members[index] {
                Storage::Whole => return self.assemble(part, &members[index].ty, span),
                Storage::Field(field) => {
                    values[field] = self.assemble(part, &members[index].ty, span)?
                }
                _ => encoded.push((index, part)),
            }
        }
        if self.is_static && !encoded.is_empty() {
            self.encode(std::mem::take(&mut encoded), record, &mut values, span)?;
        }
        // Which payload is meant matters even when it is zero, except in the idiom `{0}`.
        if self.cx.payload_unions.contains_key(&record)
            && (listed > 1 || !values.iter().all(is_zero))
        {
            values.truncate(listed);
            return Ok(expr(ExprKind::Aggregate(values), layout.ty.clone(), span));
        }
        let value = aggregate(values, layout.ty.clone(), span);
        if encoded.is_empty() {
            return Ok(value);
        }
        let place = self.materialise("initial", value);
        for (index, part) in encoded {
            let member = self.member_of(place.clone(), record, index, span)?;
            self.store_shaped(member, part, &members[index].ty, span)?;
        }
        Ok(Expr::read(place))
    }

    /// Stores into zeroed memory. An array that is only a view is written element by element.
    fn store_shaped(
        &mut self,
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
                    self.store_shaped(target, part, element_type, span)?;
                }
                Ok(())
            }
            (target, shaped, _) => {
                let value = self.assemble(shaped, ty, span)?;
                self.assign(target, value)
            }
        }
    }
}

fn aggregate(parts: Vec<Expr>, ty: Type, span: Span) -> Expr {
    match parts.iter().all(is_zero) {
        true => Expr::zero(ty, span),
        false => expr(ExprKind::Aggregate(parts), ty, span),
    }
}
