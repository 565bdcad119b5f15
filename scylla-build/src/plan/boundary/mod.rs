//! The public functions: how Rust callers pass and receive pointers.
//!
//! These signatures are released interface, so they follow from how the C uses each pointer and
//! never from the form that it ends up in.

mod verdict;

pub use verdict::refusal;

use super::handles::Refusal;
use super::planner::Planner;
use super::*;
use crate::analysis::{FieldId, pointer_fields};
use crate::collections::SortedSet;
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
    pub takes_callback: bool,
}

#[derive(Debug)]
pub struct Parameter {
    pub root: Root,
    pub passing: Passing,
    /// Why the variant works on counted memory, if it does. That is a copy, except for a handle.
    pub copied: Option<Reason>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Shared,
    Mutable,
    Given,
    /// The caller has a counted pointer.
    Handle,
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
    /// The counted pointer itself.
    Handle,
}

impl Entry {
    /// Whether the variant already has the public signature.
    pub fn is_direct(&self) -> bool {
        self.returning == Returning::Directly
            && self.crossing.is_none()
            && !self.takes_callback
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
    handles::spread(planner);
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
                &mut SortedSet::new(),
            );
        }
    }
    let entries: Vec<Entry> = public.into_iter().map(|id| enter(planner, id)).collect();
    let mut refusals = Vec::new();
    let mut finish = |entry: Entry| {
        let finished = match entry.crossing {
            _ if entry.takes_callback && !handles::are_allowed(program) => {
                let what = "it takes a function pointer, in a library that is linked with C";
                let error = refusal(program.function(entry.function), what.into());
                Err(Refusal {
                    error,
                    remedy: Vec::new(),
                })
            }
            Some(_) => borrowed::finish(planner, entry, revision),
            None => verdict::finish(planner, entry),
        };
        finished.map_err(|error| refusals.push(error)).ok()
    };
    let entries = entries.into_iter().filter_map(&mut finish).collect();
    if refusals.is_empty() {
        return Ok(entries);
    }
    // A judgement on a plan that is out of date could make a handle for nothing.
    let is_settled = planner.forms.revision == revision;
    Err(handles::remedy(planner, refusals, is_settled))
}

pub fn takes_callback(program: &Program, function: FunctionId) -> bool {
    let mut types = program
        .externals
        .callback_types_of(program.function(function));
    types.next().is_some()
}

/// A Rust caller keeps such structs between calls, so no root is known for their offsets.
fn expose(planner: &mut Planner, ty: &Type, reason: Reason, seen: &mut SortedSet<FieldId>) {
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
    let is_handle = planner.forms.handles.has(&holder, &declared.ty);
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
        passing: match (is_handle, given) {
            (true, _) => Passing::Handle,
            (_, true) => Passing::Given,
            _ => Passing::Shared,
        },
        copied: resident.or(is_handle.then_some(Reason {
            span: declared.span,
            text: "Rust callers hold it as a counted pointer",
        })),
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
        let mut key = key_of(function, &parameters);
        if gives_handle(planner, function) {
            key.wanted = Wanted::Dynamic;
        }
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
                takes_callback: takes_callback(planner.program, function),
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

fn gives_handle(planner: &Planner, function: FunctionId) -> bool {
    let result = &planner.program.function(function).result;
    planner.forms.handles.has(&Holder::Result(function), result)
}
