//! Turns a struct of a tag and a union into an enum, where that is proven to change nothing.
//!
//! Such a union is first lowered with a separate field for each member. That is right only if each
//! payload is used under its own tag, so the passes here look for a use that might not be. If they
//! find one, the next draft has that union as raw storage; for a struct that is
//! stated to be an enum, the use is an error.

mod access;
mod construction;
mod flatten;
mod guards;
mod tag_set;
mod variants;
mod views;

use std::collections::{BTreeMap, BTreeSet};

use super::context::{Layout, Layouts, is_open_ended};
use super::stated::unfit;
use crate::clang::ast::{self, Ast, CType, RecordRef};
use crate::diagnostic::Diagnostic;
use crate::minic::*;
use crate::source::Span;
use crate::type_facts::TypeFact;
use tag_set::TagSet;

/// The record of the union, if the struct has just that and an integer.
pub fn union_of_shape(source: &ast::Record) -> Option<RecordRef> {
    let [first, second] = &source.fields[..] else {
        return None;
    };
    match (&first.ty, &second.ty) {
        (tag, CType::Record(union)) | (CType::Record(union), tag) if tag.is_integer() => {
            Some(*union).filter(|_| !source.is_union)
        }
        _ => None,
    }
}

pub fn is_stated(source: &ast::Record) -> bool {
    source.facts.iter().any(|it| it.fact == TypeFact::Adt)
}

/// The unions that may be the payloads of an enum, each with its struct.
pub fn candidates(ast: &Ast) -> BTreeMap<RecordRef, RecordRef> {
    let mut candidates = BTreeMap::new();
    for (reference, source) in ast.records.iter().enumerate() {
        let Some(union) = union_of_shape(source).filter(|&it| ast.records[it].is_union) else {
            continue;
        };
        let members = &ast.records[union].fields;
        let is_plain = members
            .iter()
            .all(|it| it.bit_width.is_none() && it.size > 0);
        let is_other_shape = |fact: &TypeFact| matches!(fact, TypeFact::Tuple | TypeFact::Slice);
        let is_wanted = is_stated(source)
            || members.len() > 1
                && !members.iter().any(|it| it.ty.holds_function_pointer())
                && !source
                    .fields
                    .last()
                    .is_some_and(|it| is_open_ended(ast, &it.ty))
                && !source.facts.iter().any(|it| is_other_shape(&it.fact));
        if is_plain && is_wanted && !ast.roles.crossing_records.contains(&union) {
            candidates.insert(union, reference);
        }
    }
    candidates
}

/// A use of an enum that is right only for some tags.
struct Use {
    /// What the tag can be there.
    tags: TagSet,
    kind: UseKind,
    span: Span,
}

enum UseKind {
    Payload(usize),
    /// The tag becomes this, and the payload stays.
    Retag(i128),
}

/// Completes "here, …".
struct Misuse {
    what: String,
    span: Span,
}

/// What has been seen of one struct.
#[derive(Default)]
struct Evidence {
    is_stated: bool,
    uses: Vec<Use>,
    /// The tags that are stored, and where.
    stored: BTreeMap<i128, Span>,
    /// The tags that are stored or tested for, with their names if they have any.
    mentioned: BTreeMap<i128, Option<String>>,
    misuses: Vec<Misuse>,
}

/// The structs that are still on their way to being enums.
#[derive(Default)]
struct Enums(BTreeMap<RecordId, Evidence>);

impl Enums {
    fn of(&self, ty: &Type) -> Option<RecordId> {
        match ty {
            Type::Record(id) if self.0.contains_key(id) => Some(*id),
            _ => None,
        }
    }

    /// The enum that `place` is directly a field of, and which field.
    fn field<'p>(&self, place: &'p Place) -> Option<(RecordId, &'p Place, usize)> {
        match &place.kind {
            PlaceKind::Field(whole, index) => Some((self.of(&whole.ty)?, whole, *index)),
            _ => None,
        }
    }

    /// Those that a value of this type is, or has inside.
    fn inside(&self, program: &Program, ty: &Type) -> BTreeSet<RecordId> {
        let Type::Record(id) = ty.innermost() else {
            return BTreeSet::new();
        };
        let mut inside = BTreeSet::new();
        for field in &program.record(*id).fields {
            inside.extend(&self.inside(program, &field.ty));
        }
        if self.0.contains_key(id) {
            inside.insert(*id);
        }
        inside
    }

    fn evidence(&mut self, id: RecordId) -> &mut Evidence {
        self.0.entry(id).or_default()
    }

    fn note_use(&mut self, id: RecordId, tags: TagSet, kind: UseKind, span: Span) {
        self.evidence(id).uses.push(Use { tags, kind, span });
    }

    fn misuse(&mut self, id: RecordId, span: Span, what: &str) {
        let what = what.to_owned();
        self.evidence(id).misuses.push(Misuse { what, span });
    }

    fn mention(&mut self, program: &Program, id: RecordId, mut tag: &Expr, value: i128) {
        while let ExprKind::Cast(inner) = &tag.kind {
            tag = inner;
        }
        let name = self.evidence(id).mentioned.entry(value).or_default();
        if let ExprKind::Constant(constant) = tag.kind {
            name.get_or_insert_with(|| program.constant(constant).item.name.clone());
        }
    }

    /// The value of a tag that is stored.
    fn store(&mut self, program: &Program, id: RecordId, tag: &Expr) -> Option<i128> {
        let Some(value) = constant_value(program, tag) else {
            self.misuse(
                id,
                tag.span,
                "its tag is given a value that is not a constant",
            );
            return None;
        };
        self.mention(program, id, tag, value);
        self.evidence(id).stored.entry(value).or_insert(tag.span);
        Some(value)
    }
}

/// Gives the unions that have to be lowered as raw storage after all.
pub fn make_enums(
    program: &mut Program,
    ast: &Ast,
    layouts: &Layouts,
    diagnostics: &mut Vec<Diagnostic>,
) -> BTreeSet<RecordRef> {
    let (mut enums, mut unions, mut raw) = (Enums::default(), BTreeMap::new(), BTreeSet::new());
    for (reference, source) in ast.records.iter().enumerate() {
        let union = union_of_shape(source).filter(|&it| layouts.tagged_by(it) == Some(reference));
        let lowered = |reference| plain_record(layouts.get(reference)?);
        match (lowered(reference), union.and_then(lowered), union) {
            (Some(id), Some(members), Some(union)) => {
                enums.evidence(id).is_stated = is_stated(source);
                unions.insert(id, (members, union));
            }
            _ if is_stated(source) && layouts.get(reference).is_some() => {
                diagnostics.extend(lacks_own_union(source))
            }
            _ => raw.extend(union.filter(|&it| layouts.get(it).is_some())),
        }
    }
    if unions.is_empty() {
        return raw;
    }
    let members = unions.iter().map(|(&id, &(members, _))| (id, members));
    flatten::flatten(program, &mut enums, &members.collect());
    views::check(program, &mut enums);
    let callees = access::of_functions(program, &enums);
    construction::gather(program, &mut enums, &callees);
    guards::check(program, &mut enums, &callees);
    for (&id, evidence) in enums.0.iter_mut() {
        evidence
            .misuses
            .extend(handed_out(program, id).filter(|_| !evidence.is_stated));
        let variants = variants::choose(program.record(id), evidence);
        match (&evidence.misuses[..], evidence.is_stated) {
            ([], _) => program.records[id.index()].kind = RecordKind::Enum(variants),
            (_, false) => drop(raw.insert(unions[&id].1)),
            (misuses, true) => {
                let name = &program.record(id).item.name;
                diagnostics.extend(misuses.iter().map(|it| error(name, it)));
            }
        }
    }
    construction::complete_retags(program);
    // `views` would object to these in the next draft, which would then need another.
    let is_inferred = |&union: &RecordRef| {
        layouts
            .tagged_by(union)
            .is_some_and(|it| !is_stated(&ast.records[it]))
    };
    raw.extend(layouts.seen_through(&raw).into_iter().filter(is_inferred));
    raw
}

/// The errors for a struct that is stated to be an enum, but has no union that could be its payloads.
pub fn lacks_own_union(source: &ast::Record) -> impl Iterator<Item = Diagnostic> {
    let stated = source.facts.iter().filter(|it| it.fact == TypeFact::Adt);
    let need = "its tag needs a union of its own, without bit-fields or empty members";
    stated.map(move |it| unfit(source, it, need))
}

/// What a struct or union has been lowered to, if each member has a field of its own.
fn plain_record(layout: &Layout) -> Option<RecordId> {
    match layout.ty {
        Type::Record(id) if layout.is_plain() => Some(id),
        _ => None,
    }
}

/// A struct that the API allocates may need a hidden field, for which an enum has no room.
fn handed_out(program: &Program, id: RecordId) -> Option<Misuse> {
    let ty = Type::Record(id);
    let returns_it = |it: &&Function| it.item.public && it.result.pointee() == Some(&ty);
    let span = program.functions.iter().find(returns_it)?.item.span;
    let what = "the API returns a pointer to it".to_owned();
    program.holds_pointer(&ty).then_some(Misuse { what, span })
}

fn error(name: &str, misuse: &Misuse) -> Diagnostic {
    let help = "test the tag before using a payload, and set the two together; \
                without `scylla_adt` (`adt` in Scylla.toml) the union can be used in any way";
    Diagnostic::error(format!("`{name}` is an enum, but {}", misuse.what), help).at(misuse.span)
}

/// This place, then each one that it is a part of.
fn ancestors(place: &Place) -> impl Iterator<Item = &Place> {
    std::iter::successors(Some(place), |place| match &place.kind {
        PlaceKind::Field(whole, _) | PlaceKind::Index(whole, _) => Some(whole),
        _ => None,
    })
}
