//! The public functions: how Rust callers pass and receive pointers.
//!
//! These signatures are released interface, so they follow from how each function uses its pointers
//! and never from the form that it ends up in.

mod choices;
mod keeping;
mod placement;
mod verdict;

pub use choices::check_choices;
pub use placement::{Placement, RELATED, placements};
pub use verdict::{refusal, second_owners};

use std::collections::BTreeSet;

use super::contexts::{self, Entered};
use super::handles::Refusal;
use super::planner::Planner;
use super::{
    Cause, Demand, Exchange, Exit, Form, HeapUse, Key, Lending, Reason, Resumption, Root, Shape,
    Target, Value, VariantId, Wanted, borrowed, element_of, flexible_array, handles, owners,
    record_of, referent,
};
use crate::analysis::{FieldId, Holder, Uses, pointer_fields};
use crate::diagnostic::Diagnostic;
use crate::minic::*;

pub struct Entry {
    pub function: FunctionId,
    pub variant: VariantId,
    pub resumption: Resumption,
    /// `None` for those that are not pointers.
    pub parameters: Vec<Option<Parameter>>,
    pub returning: Returning,
    /// How its references are converted, if its signature has types that borrow.
    pub exchange: Option<Exchange>,
    pub takes_callback: bool,
    /// The variant gives `None` when there is no memory, for which the signature has no room.
    pub expects_memory: bool,
    pub heap: HeapUse,
    /// It has anchors to keep up, takes more as `&mut` than its variant does, or that is also called with a heap.
    pub is_wrapped: bool,
    /// The caller's code may run during the call, and call the library on the same heap.
    pub may_be_reentered: bool,
    pub lending: Option<Lending>,
}

pub struct Parameter {
    pub root: Root,
    pub passing: Passing,
    /// Why the variant works on heap memory, if it does. That is a copy, except for a handle.
    pub copied: Option<Cause>,
}

impl Parameter {
    pub(super) fn meet(&mut self, demand: Demand, cause: Cause) {
        match demand {
            Demand::InHeap => self.copied = Some(cause),
            Demand::ContentInHeap => self.root.content = Form::InHeap,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Shared,
    Mutable,
    Given,
    /// The library keeps a copy after the call.
    Kept,
    Handle,
    /// The caller's variable for a handle, which the library may set.
    Slot,
    /// A `void *` that only comes back to a closure. The signature leaves it out.
    Captured,
}

impl Passing {
    /// Whether the caller gives the pointer itself, rather than what it points at.
    pub fn is_pointer(self) -> bool {
        matches!(self, Passing::Handle | Passing::Slot | Passing::Captured)
    }
}

#[derive(PartialEq)]
pub enum Returning {
    /// A value or a `Box`, just as the variant gives it.
    Directly,
    /// A reference into an argument or a constant, made from the variant's offset.
    Borrowed(Shape),
    /// A slice of one of several constants.
    Constant(Shape),
    /// A `Box` of a resident struct, whose home is the memory that C allocated.
    Adopted(Shape),
    /// A `Box` copied out of heap memory.
    Copied(Shape),
    Handle {
        is_optional: bool,
    },
}

impl Returning {
    pub fn is_handle(&self) -> bool {
        matches!(self, Returning::Handle { .. })
    }
}

impl Entry {
    pub(super) fn new(
        program: &Program,
        function: FunctionId,
        entered: Entered,
        parameters: Vec<Option<Parameter>>,
        exchange: Option<Exchange>,
    ) -> Entry {
        let callback_types = program
            .externals
            .callback_types_of(program.function(function));
        Entry {
            function,
            variant: entered.variant,
            resumption: entered.resumption,
            parameters,
            returning: Returning::Directly,
            exchange,
            takes_callback: !callback_types.is_empty(),
            expects_memory: false,
            heap: HeapUse::None,
            is_wrapped: false,
            may_be_reentered: false,
            lending: None,
        }
    }

    /// One for each combination of the kinds of state in its contexts.
    pub fn variants(&self) -> impl Iterator<Item = VariantId> {
        let others = self.resumption.cases.iter().map(|it| it.variant);
        std::iter::once(self.variant).chain(others)
    }

    pub(super) fn variants_mut(&mut self) -> impl Iterator<Item = &mut VariantId> {
        let others = self.resumption.cases.iter_mut().map(|it| &mut it.variant);
        std::iter::once(&mut self.variant).chain(others)
    }

    /// Whether it may need a heap for its arguments or its result, whatever its variant does.
    pub fn converts_through_heap(&self) -> bool {
        let is_copied = |it: &Parameter| it.copied.is_some();
        self.takes_callback
            || self.exchange.is_some()
            || self.parameters.iter().flatten().any(is_copied)
    }

    /// Whether the variant already has the public signature.
    pub fn is_direct(&self) -> bool {
        self.returning == Returning::Directly
            && self.exchange.is_none()
            && !self.takes_callback
            && !self.expects_memory
            && !self.is_wrapped
            && self.resumption.is_plain()
            && self
                .parameters
                .iter()
                .flatten()
                .all(|it| it.copied.is_none())
    }
}

pub fn enter_all(planner: &mut Planner) -> Result<Vec<Entry>, Vec<Diagnostic>> {
    let public = handles::public_functions(planner.program);
    handles::spread(planner);
    contexts::review(planner);
    for &id in &public {
        expose_signature(planner, planner.program.function(id));
        placement::pin_identified(planner, id);
    }
    let mut entered = Vec::new();
    for id in public {
        entered.push(enter(planner, id));
    }
    if planner.forms.is_settled() {
        contexts::absorb(planner, &entered);
    }
    let (mut entries, mut refusals) = (Vec::new(), Vec::new());
    for entry in entered {
        match finish(planner, entry) {
            Ok(entry) => entries.push(entry),
            Err(refusal) => refusals.push(refusal),
        }
    }
    if refusals.is_empty() {
        return Ok(entries);
    }
    Err(handles::remedy(planner, refusals))
}

fn finish<'a>(planner: &mut Planner<'a>, mut entry: Entry) -> Result<Entry, Refusal<'a>> {
    if entry.takes_callback && !handles::are_allowed(planner.program) {
        let what = "it takes a function pointer, in a library that is linked with C";
        return Err(Refusal {
            error: refusal(planner.program.function(entry.function), what.into()),
            remedy: Vec::new(),
        });
    }
    placement::check(planner, &entry)?;
    for parameter in entry.parameters.iter().flatten() {
        if parameter.copied.is_some() && !parameter.passing.is_pointer() {
            (planner.forms).drop_tail(planner.program, parameter.root.shape.ty.innermost());
        }
    }
    let uses = planner.analysis.uses(&Holder::Result(entry.function));
    let exit = planner.summary(entry.variant).exit.as_ref();
    entry.expects_memory = exit.and_then(Exit::fresh).is_some_and(|it| it.optional)
        && uses.any(Uses::REFUSED)
        && !uses.any(Uses::GIVEN_NULL);
    let mut changes = Vec::new();
    if entry.exchange.is_none() {
        let verdict = verdict::judge(planner, &mut entry, &mut changes);
        planner.forms.apply(planner.program, changes);
        verdict?;
    } else if planner.forms.is_settled() {
        // A judgement on a plan that is out of date could give up a struct for nothing.
        let verdict = borrowed::judge(planner, &mut entry, &mut changes);
        planner.forms.apply(planner.program, changes);
        if let Some(objection) = verdict.err().filter(|_| planner.forms.is_settled()) {
            borrowed::retreat(planner, &entry, &objection)?;
        } else if planner.forms.is_settled() {
            contexts::forbid_kinds(planner, &entry);
        }
    }
    Ok(entry)
}

fn expose_signature(planner: &mut Planner, function: &Function) {
    let cause = Reason::StructOfApi.at(&function.item);
    for ty in function.signature() {
        if planner.forms.borrowing.borrows(ty.pointee_or_self()) {
            borrowed::expose(planner, ty.pointee_or_self(), cause);
            continue;
        }
        let &Type::Record(record) = referent(ty) else {
            continue;
        };
        if ty.pointee() == Some(&Type::Record(record))
            && contexts::keeps_buffers(planner, record)
            && !planner.forms.contexts.contains_key(&record)
        {
            planner.forms.make_resident(planner.program, record, cause);
        }
        if *ty.pointee_or_self().innermost() == Type::Record(record)
            || planner.forms.contexts.contains_key(&record)
        {
            expose(
                planner,
                record,
                &Type::Record(record),
                cause,
                &mut BTreeSet::new(),
            );
        }
    }
}

/// Demotes the pointers in `ty` whose roots are not known while a caller holds the struct `held`.
fn expose(
    planner: &mut Planner,
    held: RecordId,
    ty: &Type,
    cause: Cause,
    seen: &mut BTreeSet<FieldId>,
) {
    for field in pointer_fields(planner.program, ty) {
        if !contexts::may_stay_typed(planner, held, field) {
            planner.forms.demote_field(field, cause);
        } else if seen.insert(field) {
            for shape in planner.forms.field(field).boxes() {
                expose(planner, held, &shape.ty, cause, seen);
            }
        }
    }
}

pub fn parameter(planner: &Planner, function: FunctionId, local: LocalId) -> Option<Parameter> {
    let declared = planner.program.function(function).local(local);
    let pointee = declared.ty.pointee()?;
    let holder = Holder::Local(function, local);
    let uses = (planner.analysis).parameter(planner.program, function, local);
    if let Some(parameter) = as_pointer(planner, function, local, uses) {
        return Some(parameter);
    }
    let many = uses.any(Uses::INDEXED) || owners::is_byte(pointee) || declared.declared_as_array;
    let choice = declared.choice.as_deref();
    let many = choice.and_then(Choice::wants_slice).unwrap_or(many);
    let content = Holder::Content(Box::new(holder));
    let content = match owners::boxed(planner.program, &planner.analysis.usage, &content, pointee) {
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
        _ if pointee.innermost().is_pointer() => Form::InHeap,
        _ => Form::Offset,
    };
    let given = choice
        .and_then(|it| it.is_owned)
        .unwrap_or(uses.any(Uses::FREED));
    let optional = choice
        .and_then(|it| it.is_nullable)
        .unwrap_or(uses.any(Uses::OPTIONAL));
    let shape = Shape::new(element_of(&declared.ty), many, optional);
    let resident = record_of(&shape).and_then(|record| planner.forms.resident(record));
    Some(Parameter {
        root: Root {
            shape,
            content,
            given,
        },
        passing: match given {
            true => Passing::Given,
            false => Passing::Shared,
        },
        copied: resident,
    })
}

/// A parameter for which the caller gives no memory: a handle, or what a closure captures.
fn as_pointer(
    planner: &Planner,
    function: FunctionId,
    local: LocalId,
    uses: Uses,
) -> Option<Parameter> {
    let declared = planner.program.function(function).local(local);
    let effect = planner
        .analysis
        .effects
        .on_argument(function, local.index());
    let is_slot = declared.ty.pointee().is_some_and(Type::is_pointer)
        && !uses.any(Uses::INDEXED | Uses::FREED)
        && !(declared.declared_as_array || effect.keeps || effect.returns);
    let passing = match planner
        .forms
        .handles
        .has(&Holder::Local(function, local), &declared.ty)
    {
        _ if planner.forms.callbacks.is_captured(function, local.index()) => Passing::Captured,
        true if is_slot => Passing::Slot,
        true => Passing::Handle,
        false => return None,
    };
    // C allows null for a pointer that it only stores or compares.
    let is_moved = uses.any(Uses::STRAYS) && declared.ty.pointee() != Some(&Type::Void);
    let is_unused = !(is_moved || uses.any(Uses::FOLLOWED | Uses::FREED));
    // Whatever follows it later may test it first.
    let is_only_kept = effect.keeps && !(effect.reads || effect.writes || effect.frees);
    let optional = uses.any(Uses::OPTIONAL)
        || is_unused
        || is_only_kept && uses.any(Uses::NULL_MATTERS)
        || planner
            .forms
            .callbacks
            .is_handed_on(function, local.index());
    Some(Parameter {
        root: Root {
            shape: Shape::new(element_of(&declared.ty), false, optional),
            content: Form::InHeap,
            given: false,
        },
        passing,
        copied: Some(Cause {
            span: declared.span,
            reason: Reason::HeldAsHandle,
        }),
    })
}

pub fn key_of(function: FunctionId, parameters: &[Option<Parameter>]) -> Key {
    let mut key = Key::new(function);
    for parameter in parameters {
        let argument = parameter.as_ref().map(|parameter| match parameter.copied {
            Some(_) => Value::InHeap,
            None => Value::At(Target {
                absent: parameter.root.shape.optional,
                ..key.add_root(parameter.root.clone())
            }),
        });
        key.arguments.push(argument);
    }
    key
}

/// The position of the parameter that each root of `key_of` is.
pub fn rooted(parameters: &[Option<Parameter>]) -> Vec<usize> {
    let is_root =
        |&index: &usize| matches!(parameters[index], Some(Parameter { copied: None, .. }));
    (0..parameters.len()).filter(is_root).collect()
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
        if gives_handle(planner, function) || gives_open_ended(planner, function) {
            key.wanted = Wanted::InHeap;
        }
        let entered = contexts::enter(planner, key, &parameters);
        if entered.demands.is_empty() {
            return Entry::new(planner.program, function, entered, parameters, None);
        }
        let rooted = rooted(&parameters);
        for (&(root, demand), &cause) in &entered.demands {
            if let Some(parameter) = &mut parameters[rooted[root]] {
                parameter.meet(demand, cause);
            }
        }
    }
}

/// A plain `Box` would have no room for a flexible array.
fn gives_open_ended(planner: &Planner, function: FunctionId) -> bool {
    let (program, result) = (planner.program, &planner.program.function(function).result);
    (result.pointee())
        .is_some_and(|it| flexible_array(program, it) != planner.forms.tail(program, it))
}

fn gives_handle(planner: &Planner, function: FunctionId) -> bool {
    let result = &planner.program.function(function).result;
    planner.forms.handles.has(&Holder::Result(function), result)
}
