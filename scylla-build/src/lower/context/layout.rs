//! Maps C's types to Mini-C's, and decides how each member of a struct or union is stored.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::c_types::{has_pointer, is_argument_list, is_open_ended};
use super::fields::Fields;
use super::items::Items;
use crate::clang::ast::{self, Ast, CType, RecordRef};
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::build::*;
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
    /// In a field that is an unsigned integer, an array of them or a union's cells, from this bit on.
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

/// The unions that are not raw storage.
pub struct Unions {
    /// Those whose members get a field each, with the struct that tags them.
    pub tagged: BTreeMap<RecordRef, RecordRef>,
    /// Those that are stored as the one member that the library uses.
    pub sole_members: BTreeMap<RecordRef, usize>,
}

/// A struct or union is laid out when live code first mentions it.
pub struct Layouts<'a> {
    ast: &'a Ast,
    unions: &'a Unions,
    layouts: Vec<Option<Rc<Layout>>>,
    /// The members of each record that have been named or given a value.
    used_members: BTreeMap<RecordRef, BTreeSet<usize>>,
}

impl<'a> Layouts<'a> {
    pub(super) fn new(ast: &'a Ast, unions: &'a Unions) -> Self {
        Self {
            ast,
            unions,
            layouts: vec![None; ast.records.len()],
            used_members: BTreeMap::new(),
        }
    }

    pub fn get(&self, record: RecordRef) -> Option<&Layout> {
        self.layouts[record].as_deref()
    }

    /// The struct that tags a union, if the union's members have a field each.
    pub fn tagged_by(&self, union: RecordRef) -> Option<RecordRef> {
        self.unions.tagged.get(&union).copied()
    }

    pub fn note_used(&mut self, record: RecordRef, member: usize) {
        self.used_members.entry(record).or_default().insert(member);
    }

    /// The unions whose pointers would be raw storage, although only one member is ever used.
    /// Those that are `untagged` are about to be raw storage.
    pub fn find_sole_members(&self, untagged: &BTreeSet<RecordRef>) -> BTreeMap<RecordRef, usize> {
        let mut sole = BTreeMap::new();
        for (&reference, used) in &self.used_members {
            let fields = &self.ast.records[reference].fields;
            if let (Some(&member), 1) = (used.first(), used.len())
                && let Some(layout) = self.get(reference)
                && (untagged.contains(&reference)
                    || matches!(layout.members[member], Storage::View(_)))
                && has_pointer(self.ast, &fields[member].ty)
                && !fields.iter().any(|it| is_open_ended(self.ast, &it.ty))
                && !self.ast.roles.crossing_records.contains(&reference)
            {
                sole.insert(reference, member);
            }
        }
        sole
    }

    /// The records that would be seen through a cast if these unions were raw storage: all that
    /// their used members lead to.
    pub fn seen_through(&self, unions: &BTreeSet<RecordRef>) -> BTreeSet<RecordRef> {
        let mut pending = Vec::new();
        for &union in unions {
            let used = self.used_members.get(&union).into_iter().flatten();
            pending.extend(used.map(|&member| &self.ast.records[union].fields[member]));
        }
        let mut seen = BTreeSet::new();
        while let Some(member) = pending.pop() {
            if let &CType::Record(record) = member.ty.leaf()
                && !unions.contains(&record)
                && seen.insert(record)
                && let Some(layout) = self.get(record)
            {
                for (field, storage) in self.ast.records[record].fields.iter().zip(&layout.members)
                {
                    if let Storage::Field(_) | Storage::Whole = storage {
                        pending.push(field);
                    }
                }
            }
        }
        seen
    }

    /// A variable-length array is a run of its elements, however many dimensions it has.
    pub(super) fn ty(
        &mut self,
        items: &mut Items,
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
            CType::Pointer(pointee) => Type::pointer_to(self.ty(items, pointee, generics, span)?),
            CType::Array(element, length) if !matches!(**element, CType::VariableArray(..)) => {
                Type::Array(Rc::new(self.ty(items, element, generics, span)?), *length)
            }
            CType::Array(element, _) | CType::VariableArray(element, _) => {
                self.ty(items, element, generics, span)?
            }
            CType::Record(record) => match generics.get(record) {
                Some(ty) => ty.clone(),
                None => self.lay_out(items, *record).ty.clone(),
            },
            CType::Function(_) => TAG,
            CType::Unsupported(what) => return unsupported(span, what),
        })
    }

    pub(super) fn lay_out(&mut self, items: &mut Items, reference: RecordRef) -> Rc<Layout> {
        match &self.layouts[reference] {
            Some(layout) => layout.clone(),
            None => self.named_layout(items, reference, &self.name_of(reference)),
        }
    }

    /// An anonymous type is named after the member that has it, and a member without a name adds
    /// nothing to the names of those inside it.
    fn name_of(&self, mut reference: RecordRef) -> String {
        let records = &self.ast.records;
        let mut parts = Vec::new();
        while records[reference].declaration.name.is_empty() {
            let has_it = |it: &&ast::Field| *it.ty.leaf() == CType::Record(reference);
            let member_in =
                |parent: RecordRef| Some((parent, records[parent].fields.iter().find(has_it)?));
            let Some((parent, member)) = (0..records.len()).find_map(member_in) else {
                return "unnamed".into();
            };
            match member.declaration.name.as_str() {
                "" => parts.extend(parts.is_empty().then_some("unnamed")),
                name => parts.push(name),
            }
            reference = parent;
        }
        parts.push(&records[reference].declaration.name);
        parts.reverse();
        parts.join("_")
    }

    /// `fallback` names the record if the C does not.
    fn named_layout(
        &mut self,
        items: &mut Items,
        reference: RecordRef,
        fallback: &str,
    ) -> Rc<Layout> {
        if let Some(layout) = &self.layouts[reference] {
            return layout.clone();
        }
        let source = &self.ast.records[reference];
        let has_payloads = self.unions.tagged.contains_key(&reference);
        if !has_payloads && let Some(ty) = self.uniform_member_type(items, source) {
            let layout = Rc::new(Layout {
                ty,
                members: vec![Storage::Whole; source.fields.len()],
                open_end: None,
            });
            return self.layouts[reference].insert(layout).clone();
        }

        let mut item = items.item(&source.declaration);
        if item.name.is_empty() {
            item.name = fallback.into();
        }
        let id = RecordId(items.program.records.len() as u32);
        items.program.records.push(Record {
            item,
            fields: Vec::new(),
            size: source.size,
            alignment: None,
            kind: RecordKind::Struct,
            facts: Vec::new(),
            members: Members::default(),
            is_shown: self.ast.api.shown_records.contains(&reference),
        });
        // A field may point back to this record, and needs only its id.
        self.layouts[reference] = Some(Rc::new(Layout {
            ty: Type::Record(id),
            members: Vec::new(),
            open_end: None,
        }));
        let stored = if !source.is_union || has_payloads {
            self.struct_fields(items, source, id)
        } else if let Some(&member) = self.unions.sole_members.get(&reference)
            && let Some(ty) = self.member_type(items, &source.fields[member])
        {
            Fields::of_sole_member(source, member, ty)
        } else {
            Fields::of_raw_union(self.ast, source)
        };
        let record = &mut items.program.records[id.index()];
        record.fields = stored.fields;
        record.members.parts = stored.parts;
        record.alignment = Some(source.alignment).filter(|&alignment| alignment > stored.alignment);
        let layout = Rc::new(Layout {
            ty: Type::Record(id),
            members: stored.members,
            open_end: stored.open_end,
        });
        self.layouts[reference].insert(layout).clone()
    }

    /// The type of a union's members, if they all have the same.
    fn uniform_member_type(&mut self, items: &mut Items, source: &ast::Record) -> Option<Type> {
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
        self.member_type(items, first)
    }

    fn member_type(&mut self, items: &mut Items, field: &ast::Field) -> Option<Type> {
        let span = field.declaration.name_span;
        let ty = self.ty(items, &field.ty, &BTreeMap::new(), span);
        ty.ok()
            .filter(|_| !is_argument_list(&field.ty) && !field.ty.is_variable())
    }

    fn struct_fields(&mut self, items: &mut Items, source: &ast::Record, id: RecordId) -> Fields {
        let mut stored = Fields::new();
        let mut rest = &source.fields[..];
        while let [field, tail @ ..] = rest {
            if field.bit_width.is_some() {
                rest = stored.bit_fields(rest, source.alignment);
                continue;
            }
            rest = tail;
            let (index, offset) = (stored.fields.len(), field.bit_offset / 8);
            let name = match field.declaration.name.as_str() {
                "" => format!("unnamed{index}"),
                name => name.to_owned(),
            };
            if let CType::Record(record) = field.ty.leaf() {
                let fallback = format!("{}_{name}", items.program.record(id).item.name);
                self.named_layout(items, *record, &fallback);
            }

            let is_packed = offset % field.alignment != 0 || field.alignment > source.alignment;
            let bytes = Type::Array(Rc::new(Type::U8), field.size);
            match self.member_type(items, field) {
                None => {
                    stored.hidden(name, bytes, offset, 1);
                    stored.members.push(Storage::Missing);
                }
                Some(_)
                    if is_packed
                        && field.size > 0
                        && !has_pointer(self.ast, &field.ty)
                        && !field.ty.holds_function_pointer() =>
                {
                    stored.hidden(name, bytes, offset, 1);
                    stored.members.push(Storage::View(index));
                }
                Some(ty) => {
                    let comment = items.comments.documentation(field.declaration.extent);
                    let visible = !field.ty.holds_function_pointer();
                    stored.fields.push(Field {
                        name,
                        ty,
                        offset,
                        comment,
                        visible,
                    });
                    stored.members.push(Storage::Field(index));
                    stored.alignment = stored.alignment.max(field.alignment);
                }
            }
        }
        stored
    }
}
