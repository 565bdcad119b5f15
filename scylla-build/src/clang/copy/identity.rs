//! Decides which structs and unions, across units and scopes, are one type.
//!
//! Two are one if they are alike member by member, and so is everything that they lead to. Cycles
//! are followed by assuming each pair to be the same until a difference shows (a bisimulation).

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use clang_sys::*;

use super::{Copier, Located, name_of};
use crate::clang::ast::{Origin, RecordRef};
use crate::clang::cursor::{Cursor, Type};
use crate::source::Span;

/// A declaration, by its unit and its key there.
type Key = (usize, usize);

fn key((unit, cursor): Located) -> Key {
    (unit, cursor.key())
}

#[derive(Default)]
pub struct Identities<'u> {
    known: BTreeMap<Key, RecordRef>,
    /// The first declaration of each type, by the text of its outline.
    originals: BTreeMap<String, Vec<Located<'u>>>,
}

/// What a record says by itself. Others that it mentions count only by their tags.
struct Outline<'u> {
    text: String,
    mentioned: Vec<Cursor<'u>>,
}

impl<'u> Copier<'u, '_> {
    /// The record that an earlier declaration has, or else `new`.
    pub(super) fn identify(&mut self, record: Located<'u>, new: RecordRef) -> RecordRef {
        if let Some(&known) = self.identities.known.get(&key(record)) {
            return known;
        }
        let text = Outline::of(record.1).text;
        let mut originals = self.identities.originals.get(&text).into_iter().flatten();
        let Some(pairs) = originals.find_map(|&original| self.matched(original, record)) else {
            self.identities.known.insert(key(record), new);
            let originals = self.identities.originals.entry(text);
            originals.or_default().push(record);
            return new;
        };
        for (earlier, later) in pairs {
            if let Some(&known) = self.identities.known.get(&earlier) {
                self.identities.known.entry(later).or_insert(known);
            }
        }
        self.identities.known[&key(record)]
    }

    /// The definition of a record. An opaque handle is the struct that another unit completes.
    pub(super) fn completed(&self, (unit, declared): Located<'u>) -> Located<'u> {
        if declared.is_definition() {
            return (unit, declared);
        }
        let tag = declared.name();
        let definitions = (self.units.iter().enumerate())
            .filter_map(|(other, index)| Some((other, *index.tags.get(&tag)?)))
            .filter(|&(other, it)| it.kind() == declared.kind() && self.is_users(other));
        definitions
            .min_by_key(|&it| !self.share_first_declaration(it, (unit, declared)))
            .unwrap_or((unit, declared))
    }

    /// Every pair of records that is the same if these two are. `None` if they differ.
    fn matched(&self, one: Located<'u>, other: Located<'u>) -> Option<BTreeSet<(Key, Key)>> {
        let (mut assumed, mut pending) = (BTreeSet::new(), vec![(one, other)]);
        while let Some((one, other)) = pending.pop() {
            let [first, second] = [one, other].map(|it| self.identities.known.get(&key(it)));
            if key(one) == key(other)
                || first.is_some() && first == second
                || !assumed.insert((key(one), key(other)))
            {
                continue;
            }
            let (left, right) = (Outline::of(one.1), Outline::of(other.1));
            if left.text != right.text || self.is_users(one.0) != self.is_users(other.0) {
                return None;
            }
            for (left, right) in left.mentioned.into_iter().zip(right.mentioned) {
                let (left, right) = ((one.0, left), (other.0, right));
                if !self.is_left_to_each_file(left, right) {
                    pending.push((self.completed(left), self.completed(right)));
                }
            }
        }
        Some(assumed)
    }

    /// Whether a header only declares the tag, and files define it as they like. A struct that points
    /// at it is shared by them all, and lowering converts that pointer wherever it is used.
    fn is_left_to_each_file(&self, one: Located<'u>, other: Located<'u>) -> bool {
        let is_opaque = !one.1.is_definition() || !other.1.is_definition();
        one.0 != other.0
            && self.share_first_declaration(one, other)
            && (is_opaque || self.place(one) != self.place(other))
    }

    fn share_first_declaration(&self, one: Located<'u>, other: Located<'u>) -> bool {
        let first = |(unit, it): Located<'u>| self.place((unit, it.first_declaration()));
        first(one) == first(other)
    }

    fn place(&self, (unit, cursor): Located) -> Span {
        let position = cursor.location().written();
        self.units[unit].span(position, position)
    }

    fn is_users(&self, unit: usize) -> bool {
        self.units[unit].origin == Origin::User
    }
}

impl<'u> Outline<'u> {
    fn of(record: Cursor<'u>) -> Self {
        let ty = record.ty().canonical();
        let (name, size, alignment) = (name_of(record), ty.size(), ty.alignment());
        let mut outline = Self {
            text: format!("{name}#{}/{size}/{alignment}", record.kind()),
            mentioned: Vec::new(),
        };
        // A union without a name belongs to its struct, whose tag may be what gives it meaning.
        if record.kind() == CXCursor_UnionDecl && name.is_empty() {
            let is_record =
                |it: &Cursor| matches!(it.kind(), CXCursor_StructDecl | CXCursor_UnionDecl);
            for parent in
                std::iter::successors(record.parent(), |it| it.parent()).take_while(is_record)
            {
                let _ = write!(outline.text, " in {}", name_of(parent));
            }
        }
        for field in ty.fields() {
            let (offset, width) = (field.bit_offset(), field.bit_width());
            let _ = write!(outline.text, " {}@{offset}:{width:?}=", name_of(field));
            outline.add(field.ty());
        }
        outline
    }

    fn add(&mut self, ty: Type<'u>) {
        let ty = ty.canonical();
        match ty.kind() {
            CXType_Pointer => {
                self.text.push('*');
                self.add(ty.pointee());
            }
            CXType_ConstantArray | CXType_IncompleteArray => {
                let _ = write!(self.text, "[{}]", ty.length());
                self.add(ty.element());
            }
            CXType_FunctionProto | CXType_FunctionNoProto => {
                self.text.push('(');
                for parameter in ty.parameters() {
                    self.add(parameter);
                    self.text.push(',');
                }
                self.text += if ty.is_variadic() { "...)" } else { ")" };
                self.add(ty.result());
            }
            CXType_Record => {
                let record = ty.declaration();
                let _ = write!(self.text, "{}#{}", name_of(record), record.kind());
                self.mentioned.push(record);
            }
            CXType_Enum if let Some(integer) = ty.enum_integer() => self.add(integer),
            kind => drop(write!(self.text, "{kind}/{}", ty.size())),
        }
    }
}
