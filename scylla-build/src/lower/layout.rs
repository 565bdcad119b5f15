//! Maps C's types to Mini-C's, and decides how each member of a struct or union is stored.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::api::holds_function_pointer;
use super::context::Context;
use super::refusal::{Lowered, unsupported};
use super::variadic::is_argument_list;
use crate::clang::ast::{self, Ast, CType, RecordRef};
use crate::minic::build::{TAG, unsigned};
use crate::minic::*;
use crate::source::Span;

pub struct Layout {
    pub ty: Type,
    /// One for each field of the C.
    pub members: Vec<Storage>,
    /// A union's field without elements, through which a member reaches past the union's end.
    pub open_end: Option<usize>,
}

#[derive(Clone, Copy)]
pub enum Storage {
    Field(usize),
    /// The union is just this member.
    Whole,
    /// At the start of an array field of another type.
    View(usize),
    /// In a field that is an unsigned integer or an array of them, from this bit on.
    Bits(usize, u64),
    /// Mini-C cannot reach it.
    Missing,
}

impl Layout {
    /// Whether each member is a field of its own.
    pub fn is_plain(&self) -> bool {
        self.members
            .iter()
            .all(|it| matches!(it, Storage::Field(_)))
    }
}

/// Whether it may end in a flexible array. Before C99, length 1 was how to write one.
pub fn is_open_ended(ast: &Ast, ty: &CType) -> bool {
    let is_open = |field: &ast::Field| is_open_ended(ast, &field.ty);
    match ty {
        CType::Array(_, length) => *length <= 1,
        CType::Record(record) if ast.is_union(ty) => {
            ast.records[*record].fields.iter().any(is_open)
        }
        CType::Record(record) => ast.records[*record].fields.last().is_some_and(is_open),
        _ => false,
    }
}

impl Context<'_> {
    /// A variable-length array is a run of its elements, however many dimensions it has.
    pub fn ty(
        &mut self,
        ty: &CType,
        generics: &BTreeMap<RecordRef, Type>,
        span: Span,
    ) -> Lowered<Type> {
        Ok(match ty {
            CType::Void => Type::Void,
            CType::Bool => Type::Bool,
            CType::Char { .. } => Type::U8,
            CType::Int(int) => Type::Int(*int),
            CType::Float(float) => Type::Float(*float),
            CType::VaList => Type::USIZE,
            CType::Pointer(pointee) if matches!(**pointee, CType::Function(_)) => TAG,
            CType::Pointer(pointee) => Type::pointer_to(self.ty(pointee, generics, span)?),
            CType::Array(element, length) if !matches!(**element, CType::VariableArray(..)) => {
                Type::Array(Rc::new(self.ty(element, generics, span)?), *length)
            }
            CType::Array(element, _) | CType::VariableArray(element, _) => {
                self.ty(element, generics, span)?
            }
            CType::Record(record) => match generics.get(record) {
                Some(ty) => ty.clone(),
                None => self.layout(*record).ty.clone(),
            },
            CType::Function(_) => TAG,
            CType::Unsupported(what) => return unsupported(span, what),
        })
    }

    /// For a type that is not part of a generic function.
    pub fn plain_type(&mut self, ty: &CType, span: Span) -> Lowered<Type> {
        self.ty(ty, &BTreeMap::new(), span)
    }

    pub fn layout(&mut self, reference: RecordRef) -> Rc<Layout> {
        self.named_layout(reference, "unnamed")
    }

    pub fn note_member_used(&mut self, record: RecordRef, member: usize) {
        self.used_members.entry(record).or_default().insert(member);
    }

    /// `fallback` names the record if the C does not.
    fn named_layout(&mut self, reference: RecordRef, fallback: &str) -> Rc<Layout> {
        if let Some(layout) = &self.layouts[reference] {
            return layout.clone();
        }
        let source = &self.ast.records[reference];
        let has_payloads = self.payload_unions.contains_key(&reference);
        if !has_payloads && let Some(ty) = self.sole_member_type(source) {
            let layout = Rc::new(Layout {
                ty,
                members: vec![Storage::Whole; source.fields.len()],
                open_end: None,
            });
            return self.layouts[reference].insert(layout).clone();
        }

        let mut item = self.item(&source.declaration);
        if item.name.is_empty() {
            item.name = fallback.into();
        }
        let id = RecordId(self.program.records.len() as u32);
        self.program.records.push(Record {
            item,
            fields: Vec::new(),
            size: source.size,
            alignment: None,
            kind: RecordKind::Struct,
            facts: Vec::new(),
        });
        // A field may point back to this record, and needs only its id.
        self.layouts[reference] = Some(Rc::new(Layout {
            ty: Type::Record(id),
            members: Vec::new(),
            open_end: None,
        }));
        let mut plan = Plan {
            fields: Vec::new(),
            members: Vec::new(),
            open_end: None,
            alignment: 1,
        };
        match source.is_union && !has_payloads {
            true if let Some(&member) = self.sole_members.get(&reference) => {
                self.plan_sole_member(source, member, &mut plan)
            }
            true => self.plan_union(source, &mut plan),
            false => self.plan_struct(source, id, &mut plan),
        }
        let record = &mut self.program.records[id.index()];
        record.fields = plan.fields;
        record.alignment = Some(source.alignment).filter(|&alignment| alignment > plan.alignment);
        let layout = Rc::new(Layout {
            ty: Type::Record(id),
            members: plan.members,
            open_end: plan.open_end,
        });
        self.layouts[reference].insert(layout).clone()
    }

    /// The type of a union's members, if they all have the same.
    fn sole_member_type(&mut self, source: &ast::Record) -> Option<Type> {
        let first = source.fields.first().filter(|_| source.is_union)?;

        let may_be_itself =
            matches!(first.ty.leaf(), CType::Record(record) if self.ast.records[*record].is_union);
        let is_alike = |field: &ast::Field| field.ty == first.ty && field.bit_width.is_none();
        if may_be_itself
            || first.ty.is_array()
            || first.size != source.size
            || !source.fields.iter().all(is_alike)
        {
            return None;
        }
        self.member_type(first)
    }

    fn member_type(&mut self, field: &ast::Field) -> Option<Type> {
        let ty = self.plain_type(&field.ty, field.declaration.name_span);
        ty.ok()
            .filter(|_| !is_argument_list(&field.ty) && !field.ty.is_variable())
    }

    fn has_pointer(&self, ty: &CType) -> bool {
        match ty {
            CType::Array(element, _) => self.has_pointer(element),
            CType::Record(record) => self.ast.records[*record]
                .fields
                .iter()
                .any(|field| self.has_pointer(&field.ty)),
            _ => ty.is_data_pointer(),
        }
    }

    /// The unions whose pointers would be raw storage, although only one member is ever used.
    pub fn find_sole_members(&self) -> BTreeMap<RecordRef, usize> {
        let mut sole = BTreeMap::new();
        for (&reference, used) in &self.used_members {
            if let (Some(&member), 1) = (used.first(), used.len())
                && let Some(layout) = &self.layouts[reference]
                && let Storage::View(_) = layout.members[member]
                && self.has_pointer(&self.ast.records[reference].fields[member].ty)
                && layout.open_end.is_none()
                && !self.ast.roles.crossing_records.contains(&reference)
            {
                sole.insert(reference, member);
            }
        }
        sole
    }

    fn plan_sole_member(&mut self, source: &ast::Record, member: usize, plan: &mut Plan) {
        let field = &source.fields[member];
        let Some(ty) = self.member_type(field) else {
            return self.plan_union(source, plan);
        };
        let name = Some(field.declaration.name.as_str()).filter(|it| !it.is_empty());
        plan.hidden(name.unwrap_or("member").into(), ty, 0, field.alignment);
        if source.size > field.size {
            let rest = Type::Array(Rc::new(Type::U8), source.size - field.size);
            plan.hidden("rest".into(), rest, field.size, 1);
        }
        plan.members = vec![Storage::Missing; source.fields.len()];
        plan.members[member] = Storage::Field(0);
    }

    fn plan_union(&mut self, source: &ast::Record, plan: &mut Plan) {
        let has_pointer = source
            .fields
            .iter()
            .any(|field| self.has_pointer(&field.ty));
        let (cell, bytes) = match has_pointer {
            true => (Type::pointer_to(Type::Void), self.ast.machine.pointer_bytes),
            false => (unsigned(source.alignment.min(8)), source.alignment.min(8)),
        };
        if source
            .fields
            .iter()
            .any(|it| is_open_ended(self.ast, &it.ty))
        {
            plan.hidden(
                "onwards".into(),
                Type::Array(Rc::new(cell.clone()), 0),
                0,
                1,
            );
            plan.open_end = Some(0);
        }
        if source.size > 0 {
            plan.hidden(
                "storage".into(),
                Type::Array(Rc::new(cell), source.size.div_ceil(bytes)),
                0,
                bytes,
            );
        }
        let storage = plan.fields.len().checked_sub(1);
        for field in &source.fields {
            plan.members.push(match (storage, field.bit_width) {
                _ if is_argument_list(&field.ty) => Storage::Missing,
                (Some(storage), None) => Storage::View(storage),
                (Some(storage), Some(_)) if !has_pointer => Storage::Bits(storage, 0),
                _ => Storage::Missing,
            });
        }
    }

    fn plan_struct(&mut self, source: &ast::Record, id: RecordId, plan: &mut Plan) {
        let mut rest = &source.fields[..];
        while let [field, tail @ ..] = rest {
            if field.bit_width.is_some() {
                rest = plan.bit_fields(rest, source.alignment);
                continue;
            }
            rest = tail;
            let (index, offset) = (plan.fields.len(), field.bit_offset / 8);
            let name = match field.declaration.name.as_str() {
                "" => format!("unnamed{index}"),
                name => name.to_owned(),
            };
            if let CType::Record(record) = field.ty.leaf() {
                self.named_layout(
                    *record,
                    &format!("{}_{name}", self.program.record(id).item.name),
                );
            }

            let is_packed = offset % field.alignment != 0 || field.alignment > source.alignment;
            let bytes = Type::Array(Rc::new(Type::U8), field.size);
            match self.member_type(field) {
                None => {
                    plan.hidden(name, bytes, offset, 1);
                    plan.members.push(Storage::Missing);
                }
                Some(_)
                    if is_packed
                        && field.size > 0
                        && !self.has_pointer(&field.ty)
                        && !holds_function_pointer(&field.ty) =>
                {
                    plan.hidden(name, bytes, offset, 1);
                    plan.members.push(Storage::View(index));
                }
                Some(ty) => {
                    let comment = self.comments.documentation(field.declaration.extent);
                    let visible = !holds_function_pointer(&field.ty);
                    plan.fields.push(Field {
                        name,
                        ty,
                        offset,
                        comment,
                        visible,
                    });
                    plan.members.push(Storage::Field(index));
                    plan.alignment = plan.alignment.max(field.alignment);
                }
            }
        }
    }
}

struct Plan {
    fields: Vec<Field>,
    members: Vec<Storage>,
    open_end: Option<usize>,
    /// The alignment that the fields give by themselves.
    alignment: u64,
}

impl Plan {
    fn hidden(&mut self, name: String, ty: Type, offset: u64, alignment: u64) {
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
    fn bit_fields<'f>(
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
