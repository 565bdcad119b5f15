//! Plans a public function whose signature has a type that borrows.

use std::collections::BTreeMap;

use super::{Anchor, Spot, scans};
use crate::analysis::{FieldId, Uses, pointer_fields};
use crate::minic::*;
use crate::plan::planner::Planner;
use crate::plan::{
    Cause, Entry, Form, Key, LocalForms, Location, Object, Parameter, Reason, Root, Target, Value,
    boundary, contexts, slot_form,
};

#[derive(Default)]
pub struct Exchange {
    /// One for each parameter.
    pub passages: Vec<Passage>,
    /// For each slot that a reference comes in to.
    pub sources: BTreeMap<Location, Source>,
    /// The parameters that give memory to another one or to the result, or are given some.
    pub linked: Vec<bool>,
}

#[derive(Clone, PartialEq)]
pub enum Passage {
    /// As in any public function.
    Plain,
    /// A struct by value, which is here inside the variant.
    Value(Location),
    /// A pointer to one struct or pointer, which is converted to this root, and back if it is `&mut`.
    Exchanged(Location),
    /// The same for an array of structs whose pointers the function only sets. This is any one of them.
    Filled(Location),
    /// The same for any number of structs, in heap memory.
    ExchangedCopy,
    /// A pointer to a read-only copy, which references that go out are traced through.
    Lent,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Root(usize),
    InHeap,
    /// The C only ever overwrites it, so the variant is not told of it.
    Unread,
}

/// One pointer in a parameter or in the result.
pub(super) struct Leaf {
    /// `None` for the result.
    pub parameter: Option<usize>,
    pub slot: Location,
    pub spot: Spot,
}

pub(super) fn leaves(
    program: &Program,
    parameter: Option<usize>,
    slot: Location,
    spot: Spot,
) -> Vec<Leaf> {
    let mut found = Vec::new();
    match *slot.ty() {
        Type::Pointer(_) => found.push(Leaf {
            parameter,
            slot,
            spot,
        }),
        Type::Record(record) => {
            for field in FieldId::all(program, record) {
                let (slot, spot) = (slot.field(field, program), spot.field(program, field));
                found.append(&mut leaves(program, parameter, slot, spot));
            }
        }
        _ => {}
    }
    found
}

impl Exchange {
    /// The pointers that come in, other than those in heap memory.
    pub(super) fn incoming(&self, program: &Program, function: FunctionId) -> Vec<Leaf> {
        let mut found = Vec::new();
        for (index, passage) in self.passages.iter().enumerate() {
            if let Passage::Value(at) | Passage::Exchanged(at) | Passage::Filled(at) = passage {
                let spot = Spot::at(Anchor::Parameter(function, LocalId(index as u32)));
                found.append(&mut leaves(program, Some(index), at.clone(), spot));
            }
        }
        found
    }
}

/// Whether the parameter points at one pointer that the caller provides the memory for.
fn is_cursor(
    planner: &Planner,
    function: FunctionId,
    local: LocalId,
    parameter: &Parameter,
) -> bool {
    let Root {
        shape,
        content,
        given,
    } = &parameter.root;
    let uses = Spot::at(Anchor::Parameter(function, local)).uses(planner.analysis);
    let is_plain =
        |it: &Type| !planner.program.holds_pointer(it) && planner.program.size_of(it) > 0;
    shape.ty.pointee().is_some_and(is_plain)
        && *content == Form::InHeap
        && !given
        && !uses.any(Uses::FRESH | Uses::FREED)
        && (!uses.any(Uses::REWOUND) || scans::is_only_result(planner.program, function, local))
}

/// Whether the references in an array of structs can be cut from the roots that the function leaves in it.
fn is_only_filled(
    planner: &Planner,
    function: FunctionId,
    local: LocalId,
    parameter: &Parameter,
) -> bool {
    let (program, borrowing) = (planner.program, &planner.forms.borrowing);
    let (ty, spot) = (
        parameter.root.shape.ty.innermost(),
        Spot::at(Anchor::Parameter(function, local)),
    );
    let is_plain = |it: FieldId| {
        planner.forms.field(it) == Form::Offset
            && !program.holds_pointer(it.of(program).ty.pointee_or_self())
    };
    let uses = planner.analysis.parameter(program, function, local);
    matches!(*ty, Type::Record(record) if program.record(record).kind == RecordKind::Struct
        && FieldId::all(program, record).all(|it| it.of(program).ty.is_pointer() || !program.holds_pointer(&it.of(program).ty)))
        && pointer_fields(program, ty).into_iter().all(is_plain)
        && uses.any(Uses::WRITTEN)
        && !uses.any(Uses::FREED | Uses::COMPARED | Uses::ADDRESSED)
        && !parameter.root.shape.optional
        && !borrowing.has_mutable(program, &spot, ty)
        && scans::is_only_result(program, function, local)
}

pub fn is_needed(planner: &Planner, function: FunctionId) -> bool {
    if (planner.forms.handles).in_signature(planner.program, function) {
        return false;
    }
    let source = planner.program.function(function);
    let borrows = |ty: &Type| {
        planner
            .forms
            .borrowing
            .borrows(ty.pointee_or_self().innermost())
    };
    let has_cursor = |local| {
        boundary::parameter(planner, function, local)
            .is_some_and(|it| is_cursor(planner, function, local, &it))
    };
    source.signature().into_iter().any(borrows)
        || (0..source.parameter_count as u32)
            .map(LocalId)
            .any(has_cursor)
}

/// A reference becomes an offset or a heap pointer, and nothing in between.
pub fn expose(planner: &mut Planner, ty: &Type, cause: Cause) {
    for field in pointer_fields(planner.program, ty) {
        if planner.forms.field(field) != Form::Offset {
            planner.forms.demote_field(field, cause);
        }
    }
}

pub fn enter(planner: &mut Planner, function: FunctionId) -> Entry {
    let source = planner.program.function(function);
    let cause = Reason::LentStructsHoldPointers.at(&source.item);
    let (mut parameters, mut converted) = (Vec::new(), Vec::new());
    for (index, declared) in source.parameters().iter().enumerate() {
        let local = LocalId(index as u32);
        let mut parameter = boundary::parameter(planner, function, local);
        let mut is_converted = planner
            .forms
            .borrowing
            .borrows(declared.ty.pointee_or_self());
        match &mut parameter {
            Some(it) if is_cursor(planner, function, local, it) => {
                (it.root.content, is_converted) = (Form::Offset, true);
            }
            Some(it) if is_converted => {
                let escapes = planner.analysis.is_passed_on(function, local);
                let is_read =
                    it.root.shape.is_slice() && !is_only_filled(planner, function, local, it);
                it.copied = it.copied.or((escapes || is_read).then_some(cause));
            }
            _ => {}
        }
        parameters.push(parameter);
        converted.push(is_converted);
    }
    loop {
        let (key, exchange) = describe(planner, function, &parameters, &converted, cause);
        let entered = contexts::enter(planner, key, &parameters);
        let demands = entered.demands.clone();
        if demands.is_empty() {
            return Entry::new(
                planner.program,
                function,
                entered,
                parameters,
                Some(exchange),
            );
        }
        let rooted = boundary::rooted(&parameters);
        for ((root, demand), cause) in demands {
            match rooted.get(root).and_then(|&it| parameters[it].as_mut()) {
                Some(parameter) => parameter.meet(demand, cause),
                None => {
                    let incoming = exchange.incoming(planner.program, function);
                    let is_source = |it: &&Leaf| exchange.sources[&it.slot] == Source::Root(root);
                    for leaf in incoming.iter().filter(is_source) {
                        demote_leaf(planner, &mut parameters, leaf, cause);
                    }
                }
            }
        }
    }
}

fn demote_leaf(
    planner: &mut Planner,
    parameters: &mut [Option<Parameter>],
    leaf: &Leaf,
    cause: Cause,
) {
    match (
        leaf.spot.last_field(),
        leaf.parameter.and_then(|it| parameters[it].as_mut()),
    ) {
        (Some(field), _) => planner.forms.demote_field(field, cause),
        (None, Some(cursor)) => cursor.root.content = Form::InHeap,
        (None, None) => {}
    }
}

/// Heap memory holds only heap pointers, however deep.
pub fn demote_reachable(planner: &mut Planner, ty: &Type, cause: Cause) {
    for field in scans::reachable_fields(planner.program, ty) {
        planner.forms.demote_field(field, cause);
    }
}

/// The roots of parameters come first, and then those of the references inside them.
fn describe(
    planner: &mut Planner,
    function: FunctionId,
    parameters: &[Option<Parameter>],
    converted: &[bool],
    cause: Cause,
) -> (Key, Exchange) {
    let program = planner.program;
    let mut key = boundary::key_of(function, parameters);
    let mut exchange = Exchange::default();
    for (index, declared) in program.function(function).parameters().iter().enumerate() {
        let argument = key.arguments[index].as_ref();
        exchange
            .passages
            .push(match (argument, declared.ty.pointee()) {
                _ if !converted[index] => Passage::Plain,
                (Some(Value::At(target)), _) if target.location.levels() > 0 => {
                    Passage::Filled(target.location.clone())
                }
                (Some(Value::At(target)), _) => Passage::Exchanged(target.location.clone()),
                (_, Some(pointee)) => {
                    demote_reachable(planner, pointee, cause);
                    Passage::ExchangedCopy
                }
                _ => Passage::Value(Location::of(
                    Object::Local(LocalId(index as u32)),
                    &declared.ty,
                )),
            });
    }
    for leaf in exchange.incoming(program, function) {
        let reference = (planner.forms.borrowing).reference(
            program,
            planner.analysis,
            &leaf.spot,
            leaf.slot.ty(),
        );
        if let Some(field) = leaf
            .spot
            .last_field()
            .filter(|_| program.holds_pointer(&reference.element))
        {
            planner.forms.demote_field(field, cause);
            demote_reachable(planner, &reference.element, cause);
        }
        let is_unread = |index: usize| {
            parameters[index].is_some()
                && scans::is_only_result(program, function, LocalId(index as u32))
        };
        let source = if slot_form(&planner.forms, &key, &LocalForms::default(), &leaf.slot)
            == Form::InHeap
        {
            Source::InHeap
        } else if leaf.parameter.is_some_and(is_unread) {
            Source::Unread
        } else {
            let start = key.add_root(Root::lent_slice(reference.element));
            let target = Target {
                marked: reference.shape.optional,
                ..start
            };
            key.slots.set(leaf.slot.clone(), Value::At(target));
            Source::Root(key.roots.len() - 1)
        };
        exchange.sources.insert(leaf.slot, source);
    }
    (key, exchange)
}
