//! The public functions: how Rust callers pass and receive pointers.
//!
//! These signatures are released interface, so they follow from how the C uses each pointer and
//! never from the form that it ends up in.

use std::collections::BTreeSet;

use super::planner::Planner;
use super::*;
use crate::analysis::{FieldId, pointer_fields};
use crate::minic::*;

#[derive(Debug)]
pub struct Entry {
    pub function: FunctionId,
    pub variant: VariantId,
    /// `None` for those that are not pointers.
    pub parameters: Vec<Option<Parameter>>,
    pub returning: Returning,
    /// How its references are converted, if its signature has types that borrow.
    pub crossing: Option<Exchange>,
}

#[derive(Debug)]
pub struct Parameter {
    pub root: Root,
    pub passing: Passing,
    /// Why the variant works on a copy in counted memory, if it does.
    pub copied: Option<Reason>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Shared,
    Mutable,
    Given,
}

#[derive(Debug, PartialEq)]
pub enum Returning {
    /// A value or a `Box`, just as the variant gives it.
    Directly,
    /// A reference into an argument or a constant, made from the variant's offset.
    Borrowed(Shape),
    /// A slice of one of several constants.
    Constant(Shape),
    /// A `Box` of a resident struct, whose home is the memory that C allocated.
    Adopted(Shape),
    /// A `Box` copied out of counted memory.
    Copied(Shape),
}

impl Entry {
    /// Whether the variant already has the public signature.
    pub fn is_direct(&self) -> bool {
        self.returning == Returning::Directly
            && self.crossing.is_none()
            && self
                .parameters
                .iter()
                .flatten()
                .all(|it| it.copied.is_none())
    }
}

pub fn enter_all(planner: &mut Planner) -> Result<Vec<Entry>, Vec<Diagnostic>> {
    let (program, revision) = (planner.program, planner.forms.revision);
    let public: Vec<_> = program
        .function_ids()
        .filter(|&id| program.function(id).item.public)
        .collect();
    for &id in &public {
        let function = program.function(id);
        let reason = Reason {
            span: function.item.span,
            text: "its struct is part of the API",
        };
        for ty in function
            .parameters()
            .iter()
            .map(|it| &it.ty)
            .chain([&function.result])
        {
            if (planner.forms.borrowing).borrows(ty.pointee().unwrap_or(ty)) {
                borrowed::expose(planner, ty.pointee().unwrap_or(ty), reason);
                continue;
            }
            if let Some(&Type::Record(record)) = ty.pointee()
                && residents::is_stream(planner, record)
            {
                planner.forms.make_resident(program, record, reason);
            }
            expose(
                planner,
                ty.pointee().unwrap_or(ty),
                reason,
                &mut BTreeSet::new(),
            );
        }
    }
    let entries: Vec<Entry> = public.into_iter().map(|id| enter(planner, id)).collect();
    let mut errors = Vec::new();
    let mut finish = |entry: Entry| {
        let finished = match entry.crossing {
            Some(_) => borrowed::finish(planner, entry, revision),
            None => finish(planner, entry),
        };
        finished.map_err(|error| errors.push(error)).ok()
    };
    let entries = entries.into_iter().filter_map(&mut finish).collect();
    if errors.is_empty() {
        Ok(entries)
    } else {
        Err(errors)
    }
}

/// A Rust caller keeps such structs between calls, so no root is known for their offsets.
fn expose(planner: &mut Planner, ty: &Type, reason: Reason, seen: &mut BTreeSet<FieldId>) {
    for field in pointer_fields(planner.program, ty) {
        match planner.forms.field(field) {
            Form::Owner(shape) if seen.insert(field) => expose(planner, &shape.ty, reason, seen),
            Form::Offset | Form::Choice | Form::Owners(_) => {
                planner.forms.make_dynamic(field, reason)
            }
            _ => {}
        }
    }
}

pub fn parameter(planner: &Planner, function: FunctionId, local: LocalId) -> Option<Parameter> {
    let declared = planner.program.function(function).local(local);
    let pointee = declared.ty.pointee()?;
    let holder = Holder::Local(function, local);
    let uses = planner.analysis.uses(&holder);
    let many = uses.any(Uses::INDEXED) || forms::is_byte(pointee) || declared.declared_as_array;
    let element = if *pointee == Type::Void {
        Type::U8
    } else {
        pointee.clone()
    };
    let content = Holder::Content(Box::new(holder));
    let content = match forms::boxed(planner.program, planner.analysis, &content, pointee) {
        Some(shape)
            if !many
                && planner
                    .analysis
                    .uses(&content)
                    .any(Uses::FRESH | Uses::FREED) =>
        {
            Form::Owner(Shape {
                optional: true,
                ..shape
            })
        }
        _ if pointee.innermost().is_pointer() => Form::Dynamic,
        _ => Form::Offset,
    };
    let given = uses.any(Uses::FREED);
    let shape = Shape::new(element, many, uses.any(Uses::OPTIONAL));
    let resident = record_of(&shape).and_then(|record| planner.forms.resident(record));
    Some(Parameter {
        root: Root {
            shape,
            content,
            given,
        },
        passing: if given {
            Passing::Given
        } else {
            Passing::Shared
        },
        copied: resident,
    })
}

pub fn key_of(function: FunctionId, parameters: &[Option<Parameter>]) -> Key {
    let mut key = Key {
        function,
        roots: Vec::new(),
        arguments: Vec::new(),
        slots: Slots::default(),
        wanted: Wanted::Anything,
    };
    for parameter in parameters {
        let argument = parameter.as_ref().map(|parameter| match parameter.copied {
            Some(_) => Value::Dynamic,
            None => {
                key.roots.push(parameter.root.clone());
                Value::At(Target {
                    absent: parameter.root.shape.optional,
                    ..Target::start(key.root(key.roots.len() - 1).start())
                })
            }
        });
        key.arguments.push(argument);
    }
    key
}

fn enter(planner: &mut Planner, function: FunctionId) -> Entry {
    if borrowed::is_needed(planner, function) {
        return borrowed::enter(planner, function);
    }
    let count = planner.program.function(function).parameter_count as u32;
    let mut parameters: Vec<_> = (0..count)
        .map(|index| parameter(planner, function, LocalId(index)))
        .collect();
    loop {
        let key = key_of(function, &parameters);
        let variant = planner.variant(key, None);
        planner.settle();
        let summary = &planner.variants[variant.0].summary;
        if summary.demands.is_empty() {
            return Entry {
                function,
                variant,
                parameters,
                returning: Returning::Directly,
                crossing: None,
            };
        }
        let mut roots: Vec<_> = parameters
            .iter_mut()
            .flatten()
            .filter(|it| it.copied.is_none())
            .collect();
        for (&(root, demand), &reason) in &summary.demands {
            match demand {
                Demand::Counted => roots[root].copied = Some(reason),
                Demand::DynamicContent => roots[root].root.content = Form::Dynamic,
            }
        }
    }
}

fn finish(planner: &mut Planner, mut entry: Entry) -> Result<Entry, Diagnostic> {
    let function = planner.program.function(entry.function);
    let summary = planner.variants[entry.variant.0].summary.clone();
    let mut roots = 0..;
    for (index, parameter) in entry.parameters.iter_mut().enumerate() {
        let Some(parameter) = parameter else { continue };
        let written = match parameter.copied {
            None => roots
                .next()
                .is_some_and(|root| summary.written.contains(&root)),
            Some(reason) => {
                for field in pointer_fields(planner.program, &parameter.root.shape.ty) {
                    planner.forms.make_dynamic(field, reason);
                }
                let uses = planner
                    .analysis
                    .local(entry.function, LocalId(index as u32));
                let record = record_of(&parameter.root.shape);
                if let Some(record) = record
                    && uses.any(Uses::STORED)
                    && planner.program.holds_pointer(&parameter.root.shape.ty)
                    && residents::is_kept_by_itself(planner, function, record)
                {
                    planner.forms.make_resident(planner.program, record, reason);
                }
                uses.any(Uses::WRITTEN)
                    || record.is_some_and(|it| planner.forms.resident(it).is_some())
            }
        };
        if written && parameter.passing == Passing::Shared {
            parameter.passing = Passing::Mutable;
        }
    }
    // C may leave a second pointer to memory that has moved on; a `Box` cannot.
    for slot in summary.exit.iter().flat_map(|exit| exit.slots.0.keys()) {
        if let Step::Field(field) = slot.run().step() {
            let reason = Reason {
                span: function.item.span,
                text: "its memory gets a second owner",
            };
            planner.forms.make_dynamic(field, reason);
        }
    }
    check_parameters(planner, &entry)?;
    if let Some(pointee) = function.result.pointee() {
        entry.returning = returning(planner, &entry, pointee, summary.exit.as_ref())?;
    }
    if let Returning::Adopted(shape) = &entry.returning
        && let Some(record) = record_of(shape)
    {
        let reason = Reason {
            span: function.item.span,
            text: "it is allocated without a single owner",
        };
        planner.forms.make_resident(planner.program, record, reason);
    }
    let is_slice = |parameter: &Option<Parameter>| {
        parameter
            .as_ref()
            .is_some_and(|it| it.root.shape.is_slice())
    };
    let passed = function
        .parameters()
        .iter()
        .zip(&entry.parameters)
        .map(|(it, parameter)| (&it.ty, is_slice(parameter)));
    for (ty, many) in passed.chain([(&function.result, false)]) {
        if let Some(&Type::Record(id)) = ty.pointee()
            && let Record {
                item,
                kind: RecordKind::Enum(_) | RecordKind::Tuple,
                ..
            } = planner.program.record(id)
            && planner.forms.resident(id).is_some()
        {
            let what = format!(
                "C keeps pointers to `{}`, so it cannot be an enum or a tuple",
                item.name
            );
            return Err(refusal(function, what));
        }
        if let Some(record) = residents::misplaced(planner, ty, many) {
            let name = &planner.program.record(record).item.name;
            return Err(refusal(
                function,
                format!(
                    "C keeps pointers to `{name}`, so it can be passed only by a pointer to one"
                ),
            ));
        }
    }
    Ok(entry)
}

pub fn refusal(function: &Function, what: String) -> Diagnostic {
    let name = &function.item.name;
    let help = format!(
        "to keep it in C, add to its library in Scylla.toml: opaque = [\"{name}\"];\nor take it out of `api`, and call it from a small C function of your own that is in `api`"
    );
    Diagnostic::error(format!("`{name}` cannot be public: {what}"), help).at(function.item.span)
}

/// Whether the library has somewhere to keep a pointer after this call, other than in the result.
fn can_keep_pointers(planner: &Planner, function: &Function) -> bool {
    let program = planner.program;
    let in_arguments = function
        .parameters()
        .iter()
        .any(|it| program.holds_pointer(it.ty.pointee().unwrap_or(&it.ty)));
    in_arguments || residents::has_pointer_globals(planner)
}

fn check_parameters(planner: &Planner, entry: &Entry) -> Result<(), Diagnostic> {
    let function = planner.program.function(entry.function);
    let uses = |index: usize| {
        planner
            .analysis
            .local(entry.function, LocalId(index as u32))
    };
    let compared = (0..function.parameter_count)
        .filter(|&index| uses(index).any(Uses::COMPARED))
        .count();
    for (index, (parameter, declared)) in entry
        .parameters
        .iter()
        .zip(function.parameters())
        .enumerate()
    {
        let Some(parameter) = parameter else { continue };
        let holder = Holder::Local(entry.function, LocalId(index as u32));
        let problem = if parameter.root.content == Form::Dynamic
            || parameter.copied.is_some() && parameter.root.content != Form::Offset
        {
            "points at pointers that do not own their memory"
        } else if parameter.copied.is_none() {
            continue;
        } else if !matches!(planner.analysis.view(&holder), View::As(ty) if !planner.program.holds_pointer(ty))
            && *planner.analysis.view(&holder) != View::Unknown
        {
            "is a `void *` to a struct that holds pointers"
        } else if parameter.passing == Passing::Given
            || record_of(&parameter.root.shape).is_some_and(|record| {
                planner.forms.resident(record).is_some()
                    && residents::is_kept_by_itself(planner, function, record)
            })
        {
            continue;
        } else if uses(index).any(Uses::RETURNED) && function.result.is_pointer()
            || uses(index).any(Uses::STORED)
                && (can_keep_pointers(planner, function)
                    || planner.program.holds_pointer(&function.result))
        {
            "may be kept after the call returns, which a Rust reference does not allow"
        } else if uses(index).any(Uses::COMPARED)
            && compared > 1
            && parameter.root.shape.is_slice()
            && !parameter.root.shape.ty.innermost().is_number()
        {
            "is compared with another parameter, and has to be copied"
        } else {
            continue;
        };
        let error = refusal(function, format!("`{}` {problem}", declared.name)).at(declared.span);
        return Err(match parameter.copied {
            Some(reason) => error.note(format!("it has no single root, because {}", reason.text)),
            None => error,
        });
    }
    Ok(())
}

fn returning(
    planner: &Planner,
    entry: &Entry,
    pointee: &Type,
    exit: Option<&Exit>,
) -> Result<Returning, Diagnostic> {
    let function = planner.program.function(entry.function);
    let uses = planner.analysis.uses(&Holder::Result(entry.function));
    let element = if *pointee == Type::Void {
        Type::U8
    } else {
        pointee.clone()
    };
    let many = uses.any(Uses::INDEXED) || forms::is_byte(pointee);
    let shape = |optional| {
        Shape::new(
            element.clone(),
            many,
            optional || uses.any(Uses::GIVEN_NULL),
        )
    };
    let self_contained =
        !can_keep_pointers(planner, function) && !planner.program.holds_pointer(pointee);
    match exit.map_or(&Value::Null, |exit| &exit.result) {
        _ if exit.is_some_and(|exit| exit.fresh().is_some()) => Ok(Returning::Directly),
        Value::Null => Ok(Returning::Borrowed(shape(true))),
        Value::At(target)
            if *target.location.ty() == element && !element.innermost().is_pointer() =>
        {
            Ok(Returning::Borrowed(shape(target.may_be_null())))
        }
        Value::Dynamic
            if !uses.any(Uses::FRESH) && element == Type::U8 && only_constant_bytes(planner) =>
        {
            Ok(Returning::Constant(shape(false)))
        }
        Value::Dynamic
            if uses.any(Uses::FRESH)
                && !can_keep_pointers(planner, function)
                && record_of(&shape(false)).is_some() =>
        {
            Ok(Returning::Adopted(shape(false)))
        }
        Value::Dynamic if uses.any(Uses::FRESH) && self_contained => {
            Ok(Returning::Copied(shape(false)))
        }
        _ => Err(refusal(
            function,
            "its result points at memory that has no single owner".into(),
        )),
    }
}

/// Whether no global that a byte pointer could point into can change.
fn only_constant_bytes(planner: &Planner) -> bool {
    planner
        .program
        .globals
        .iter()
        .enumerate()
        .all(|(index, _)| {
            let id = GlobalId(index as u32);
            let escapes = planner
                .analysis
                .uses(&Holder::AddressOf(id))
                .any(Uses::ESCAPES);
            !(escapes && is_mutable(planner.program, planner.analysis, id))
        })
}
