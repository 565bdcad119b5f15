//! Checks that each struct has the shape that is stated of it.

use super::context::Layouts;
use super::traversal::records_reached;
use crate::clang::ast::{self, Ast};
use crate::diagnostic::Diagnostic;
use crate::minic::*;
use crate::type_facts::{EMPTY_VARIANT, FLAGS, Stated, TypeFact};

/// The standard library implements its traits for tuples up to this length.
const LONGEST_TUPLE: usize = 12;

pub fn apply_type_facts(
    program: &mut Program,
    ast: &Ast,
    layouts: &Layouts,
    diagnostics: &mut Vec<Diagnostic>,
) {
    for (reference, source) in ast.records.iter().enumerate() {
        let Some(layout) = layouts.get(reference).filter(|_| !source.facts.is_empty()) else {
            continue;
        };
        let id = match layout.ty {
            Type::Record(id) if !source.is_union => id,
            _ => {
                let error = unfit(source, &source.facts[0], "it must be a struct, not a union");
                diagnostics.push(error);
                continue;
            }
        };
        let is_plain = layout.is_plain();
        for stated in &source.facts {
            match kind(program, id, source, &stated.fact, is_plain) {
                Ok(Some(kind)) => program.records[id.index()].kind = kind,
                Ok(None) => {}
                Err(need) => diagnostics.push(unfit(source, stated, need)),
            }
        }
        program.records[id.index()].facts = source.facts.clone();
    }
}

/// The kind of record that a fact asks for, or what the struct would need for that.
fn kind(
    program: &Program,
    id: RecordId,
    source: &ast::Record,
    fact: &TypeFact,
    is_plain: bool,
) -> Result<Option<RecordKind>, &'static str> {
    let record = program.record(id);
    let facts = || source.facts.iter().map(|stated| &stated.fact);
    let is_shape = |it: &TypeFact| matches!(it, TypeFact::Adt | TypeFact::Tuple | TypeFact::Slice);
    let has_pointer = record.fields.iter().any(|field| field.ty.is_pointer());
    match fact {
        _ if is_shape(fact) && facts().find(|it| is_shape(it)) != Some(fact) => {
            Err("it can be only one of an enum, a tuple and a slice")
        }
        _ if is_shape(fact) && !is_plain => Err("it must have no bit-fields, and not be packed"),
        TypeFact::Adt if super::tagged::union_of_shape(source).is_none() => {
            Err("it must have just two members: an integer tag, and a union")
        }
        TypeFact::EmptyVariant(_) if !facts().any(|it| *it == TypeFact::Adt) => {
            Err("it must be `scylla_adt` too")
        }
        TypeFact::Tuple if !(1..=LONGEST_TUPLE).contains(&record.fields.len()) => {
            Err("it must have between 1 and 12 members")
        }
        TypeFact::Tuple if record.alignment.is_some() => Err("it must have its natural alignment"),
        TypeFact::Tuple if points_at_itself(program, id) => {
            Err("it must not point at its own type")
        }
        TypeFact::Tuple => Ok(Some(RecordKind::Tuple)),
        TypeFact::Slice => match &record.fields.iter().map(|it| &it.ty).collect::<Vec<_>>()[..] {
            _ if points_at_itself(program, id) => Err("it must not point at its own type"),
            [Type::Pointer(_), Type::Int(_)] => Ok(Some(RecordKind::Slice { data: 0, length: 1 })),
            [Type::Int(_), Type::Pointer(_)] => Ok(Some(RecordKind::Slice { data: 1, length: 0 })),
            _ => Err("it must have just two members: a pointer, and an integer length"),
        },
        TypeFact::Box if !has_pointer => Err("it must have a member that is a pointer"),
        _ => Ok(None),
    }
}

/// Tuples and slices have no name in Rust, so a cycle of nothing else could not be written down.
fn points_at_itself(program: &Program, id: RecordId) -> bool {
    let fields = program.record(id).fields.iter().map(|it| &it.ty).collect();
    let is_nameless = |it: &Record| matches!(it.kind, RecordKind::Tuple | RecordKind::Slice { .. });
    records_reached(program, fields, is_nameless).contains(&id)
}

pub fn unfit(source: &ast::Record, stated: &Stated, need: &str) -> Diagnostic {
    let flag = FLAGS.into_iter().find(|(fact, ..)| *fact == stated.fact);
    let annotation = flag.map_or(EMPTY_VARIANT, |(.., annotation)| annotation);
    let message = format!(
        "`{}` cannot be `{annotation}`: {need}",
        source.declaration.name
    );
    Diagnostic::error(message, "remove the annotation, or its key in Scylla.toml").at(stated.span)
}
