//! The Mini-C fields that store a record's members, where those are not a field each.

use std::rc::Rc;

use super::c_types::{has_pointer, is_argument_list, is_open_ended};
use super::layout::Storage;
use crate::clang::ast::{self, Ast, CType};
use crate::minic::build::*;
use crate::minic::*;

/// Nested structs could multiply the parts of a union.
const MOST_PARTS: usize = 256;

pub struct Fields {
    pub fields: Vec<Field>,
    pub members: Vec<Storage>,
    pub open_end: Option<usize>,
    /// The alignment that the fields give by themselves.
    pub alignment: u64,
    pub parts: Vec<UnionPart>,
}

impl Fields {
    pub fn new() -> Self {
        Self {
            fields: Vec::new(),
            members: Vec::new(),
            open_end: None,
            alignment: 1,
            parts: Vec::new(),
        }
    }

    /// A union as one of its members, whose type is `ty`.
    pub fn of_sole_member(source: &ast::Record, member: usize, ty: Type) -> Self {
        let mut stored = Self::new();
        let field = &source.fields[member];

        let name = Some(field.declaration.name.as_str()).filter(|it| !it.is_empty());
        stored.hidden(name.unwrap_or("member").into(), ty, 0, field.alignment);
        if source.size > field.size {
            let rest = Type::Array(Rc::new(Type::U8), source.size - field.size);
            stored.hidden("rest".into(), rest, field.size, 1);
        }
        stored.members = vec![Storage::Missing; source.fields.len()];
        stored.members[member] = Storage::Field(0);
        stored
    }

    /// A union as an array of cells, of which each member is a view.
    pub fn of_raw_union(ast: &Ast, source: &ast::Record) -> Self {
        let mut stored = Self::new();
        let has_pointer = source
            .fields
            .iter()
            .any(|field| has_pointer(ast, &field.ty));
        let (cell, bytes) = match has_pointer {
            true => (Type::pointer_to(Type::Void), ast.machine.pointer_bytes),
            false => (unsigned(source.alignment.min(8)), source.alignment.min(8)),
        };
        if source.fields.iter().any(|it| is_open_ended(ast, &it.ty)) {
            stored.hidden(
                "onwards".into(),
                Type::Array(Rc::new(cell.clone()), 0),
                0,
                1,
            );
            stored.open_end = Some(0);
        }
        if source.size > 0 {
            stored.hidden(
                UNION_STORAGE.into(),
                Type::Array(Rc::new(cell), source.size.div_ceil(bytes)),
                0,
                bytes,
            );
        }
        stored.add_parts(ast, source, "", 0);
        let storage = stored.fields.len().checked_sub(1);
        for field in &source.fields {
            stored.members.push(match (storage, field.bit_width) {
                _ if is_argument_list(&field.ty) => Storage::Missing,
                (Some(storage), None) => Storage::View(storage),
                (Some(storage), Some(_)) => Storage::Bits(storage, 0),
                _ => Storage::Missing,
            });
        }
        stored
    }

    /// Lists the numbers of a record that lies at this offset of a union.
    fn add_parts(&mut self, ast: &Ast, record: &ast::Record, prefix: &str, offset: u64) {
        for field in record.fields.iter().filter(|it| it.bit_width.is_none()) {
            let names = [prefix, &field.declaration.name].into_iter();
            let name = Vec::from_iter(names.filter(|it| !it.is_empty())).join("_");
            let offset = offset + field.bit_offset / 8;
            let (number, length) = match &field.ty {
                CType::Array(element, length @ 1..) => (&**element, Some(*length)),
                other => (other, None),
            };
            let kind = match *number {
                CType::Int(int) if int.is_signed() => NumberKind::Signed,
                CType::Int(_) | CType::Char { .. } => NumberKind::Unsigned,
                CType::Float(_) => NumberKind::Float,
                CType::Record(inner) if length.is_none() && self.parts.len() < MOST_PARTS => {
                    self.add_parts(ast, &ast.records[inner], &name, offset);
                    continue;
                }
                _ => continue,
            };
            self.parts.push(UnionPart {
                name,
                offset,
                size: field.size / length.unwrap_or(1),
                kind,
                length,
            });
        }
    }

    pub fn hidden(&mut self, name: String, ty: Type, offset: u64, alignment: u64) {
        self.fields.push(Field {
            name,
            ty,
            offset,
            comment: Comment::new(),
            visible: false,
        });
        self.alignment = self.alignment.max(alignment);
    }

    /// Gives one field to the leading bit-fields that share bytes, and returns the other members.
    pub fn bit_fields<'f>(
        &mut self,
        fields: &'f [ast::Field],
        record_alignment: u64,
    ) -> &'f [ast::Field] {
        let start = fields[0].bit_offset / 8;
        let mut end = start;
        let mut count = 0;
        for field in fields {
            match field.bit_width {
                Some(width) if count == 0 || field.bit_offset < end * 8 => {
                    end = end.max((field.bit_offset + u64::from(width)).div_ceil(8));
                }
                _ => break,
            }
            count += 1;
        }
        let (group, rest) = fields.split_at(count);
        let names: Vec<_> = group
            .iter()
            .map(|field| field.declaration.name.as_str())
            .filter(|name| !name.is_empty())
            .collect();
        let index = self.fields.len();
        self.members
            .extend(group.iter().map(|field| match names.is_empty() {
                true => Storage::Missing,
                false => Storage::Bits(index, field.bit_offset - start * 8),
            }));
        let bytes = end - start;
        let name = match names[..] {
            [] => return rest,
            [first, _, _, .., last] => format!("{first}_to_{last}"),
            _ => names.join("_"),
        };
        if bytes.is_power_of_two()
            && bytes <= record_alignment.min(8)
            && start.is_multiple_of(bytes)
        {
            self.hidden(name, unsigned(bytes), start, bytes);
        } else {
            self.hidden(name, Type::Array(Rc::new(Type::U8), bytes), start, 1);
        }
        rest
    }
}
