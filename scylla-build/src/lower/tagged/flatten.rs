//! Makes the members of each union fields of its struct, after the tag.

use std::collections::BTreeMap;

use super::tag_set::TagSet;
use super::{Enums, UseKind};
use crate::minic::*;
use crate::source::Span;

const WITHOUT_TAG: &str = "its union is used apart from its tag";

/// `unions` has the record of each enum's union.
pub fn flatten(program: &mut Program, enums: &mut Enums, unions: &BTreeMap<RecordId, RecordId>) {
    let mut tag_positions = BTreeMap::new();
    for (&id, &union) in unions {
        let members = &mut program.records[union.index()];
        members.kind = RecordKind::Absorbed;
        let mut members = std::mem::take(&mut members.fields);
        let fields = &mut program.records[id.index()].fields;
        let position = usize::from(fields[0].ty == Type::Record(union));
        let offset = fields.remove(1 - position).offset;
        members.iter_mut().for_each(|member| member.offset = offset);
        fields.append(&mut members);
        tag_positions.insert(id, position);
    }
    let is_union = |ty: &Type| {
        unions
            .values()
            .any(|&it| *ty.innermost() == Type::Record(it))
    };
    program.aliases.retain(|alias| !is_union(&alias.ty));

    let mut globals = std::mem::take(&mut program.globals);
    for global in &mut globals {
        Flattener {
            program,
            enums,
            tag_positions: &tag_positions,
        }
        .expression(&mut global.value);
    }
    program.globals = globals;
    program.change_functions(&mut |program, _, function| {
        let mut flattener = Flattener {
            program,
            enums,
            tag_positions: &tag_positions,
        };
        walk_statements_mut(&mut function.body, &mut |stmt| {
            if let StmtKind::Assign(place, _) = &mut stmt.kind {
                flattener.place(place);
            }
            stmt.expressions_mut(&mut |value| flattener.expression(value));
        });
    });
    for (&id, &union) in unions {
        if let Some(span) = mention_of(program, union) {
            enums.misuse(id, span, WITHOUT_TAG);
        }
    }
}

struct Flattener<'a> {
    program: &'a Program,
    enums: &'a mut Enums,
    /// Which of its two members the tag was, in each struct.
    tag_positions: &'a BTreeMap<RecordId, usize>,
}

impl Flattener<'_> {
    fn expression(&mut self, value: &mut Expr) {
        value.rewrite(
            &mut |inner| match (&mut inner.kind, self.enums.of(&inner.ty)) {
                (ExprKind::Read(place) | ExprKind::AddressOf(place), _) => self.place(place),
                (ExprKind::Aggregate(parts), Some(id)) => self.aggregate(id, parts, inner.span),
                _ => {}
            },
        );
    }

    /// The whole of a union is left as it is, for `mention_of` to find.
    fn place(&mut self, place: &mut Place) {
        match &mut place.kind {
            PlaceKind::Field(whole, index) => {
                if let Some(id) = self.enums.of(&whole.ty) {
                    *index = usize::from(*index != self.tag_positions[&id]);
                } else if let Some((_, tagged, _)) = self.enums.field(whole) {
                    **whole = tagged.clone();
                    *index += 1;
                }
                self.place(whole);
            }
            PlaceKind::Index(array, _) => self.place(array),
            _ => {}
        }
    }

    /// A union's `Aggregate` ends with the member that the C initialises.
    fn aggregate(&mut self, id: RecordId, parts: &mut Vec<Expr>, span: Span) {
        let union = parts.remove(1 - self.tag_positions[&id]);
        let tag = self.enums.store(self.program, id, &parts[TAG_FIELD]);
        let payloads = &self.program.record(id).fields[1..];
        parts.extend(
            payloads
                .iter()
                .map(|field| Expr::zero(field.ty.clone(), span)),
        );
        match (union.kind, tag) {
            (ExprKind::Zero, _) | (_, None) => {}
            (ExprKind::Aggregate(members), Some(tag)) => {
                let payload = members.len();
                parts.splice(1..=payload, members);
                self.enums
                    .note_use(id, TagSet::only(tag), UseKind::Payload(payload), span);
            }
            _ => self.enums.misuse(id, span, WITHOUT_TAG),
        }
    }
}

/// Somewhere that a value of the record's type, or a pointer to one, is left.
fn mention_of(program: &Program, record: RecordId) -> Option<Span> {
    let mentions = |mut ty: &Type| {
        while let Type::Pointer(inner) | Type::Array(inner, _) = ty {
            ty = inner;
        }
        *ty == Type::Record(record)
    };
    let mut found = None;
    let mut note = |ty: &Type, span| found = found.or(mentions(ty).then_some(span));
    for function in &program.functions {
        walk_expressions(&function.body, &mut |value| note(&value.ty, value.span));
        for local in &function.locals {
            note(&local.ty, local.span);
        }
        note(&function.result, function.item.span);
    }
    for global in &program.globals {
        note(&global.ty, global.item.span);
    }
    for other in &program.records {
        for field in &other.fields {
            note(&field.ty, other.item.span);
        }
    }
    found
}
