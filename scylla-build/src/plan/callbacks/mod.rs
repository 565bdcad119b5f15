//! The closure that stands for each function pointer of the API: how long it has to live, and what
//! it is shown of the C's arguments.

mod keeping;

use std::collections::{BTreeMap, BTreeSet};

use super::flows::{self, Flows, Node};
use super::handles::Handles;
use super::owners::is_byte;
use crate::analysis::value_flow::Slot;
use crate::analysis::{Analysis, FieldId, Holder, Uses, View};
use crate::minic::*;

#[derive(Default)]
pub struct Callbacks {
    /// By its operation.
    all: BTreeMap<usize, Callback>,
    /// The `void *` parameters that only come back to closures, which capture what they need instead.
    captured: BTreeSet<(FunctionId, usize)>,
    /// Those that come with a closure and reach one, whatever else the library does with them.
    handed_on: BTreeSet<(FunctionId, usize)>,
    /// The fields that only come back to closures.
    contexts: BTreeSet<FieldId>,
    /// Where the number of a closure may be left after a call.
    lasting_slots: BTreeSet<Slot>,
}

pub struct Callback {
    /// The public function that is passed it, and where.
    pub function: FunctionId,
    pub position: usize,
    pub is_kept: bool,
    pub is_optional: bool,
    arguments: Vec<Source>,
}

/// What the C passes a callback for one parameter.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    /// The pointer that came with the callback.
    Context,
    OneObject {
        or_null: bool,
    },
    /// The element that an index picks, which may be the first of several.
    Element {
        or_null: bool,
    },
    Unknown,
}

/// How a closure gets one argument, or gives its result.
#[derive(Clone, Copy, PartialEq)]
pub enum Shown {
    Value,
    /// Not at all.
    Captured,
    /// As a slice to the end of its object; as a result, new memory for the library to take over.
    Items,
    Reference {
        is_optional: bool,
    },
    Handle {
        is_optional: bool,
    },
}

impl Callbacks {
    pub fn of(program: &Program, analysis: &Analysis) -> Callbacks {
        let mut sites = Vec::new();
        for id in program.function_ids() {
            for position in 0..program.function(id).parameter_count {
                let operation = program.externals.callback(program.function(id), position);
                sites.extend(operation.map(|operation| (operation, id, position)));
            }
        }
        let mut callbacks = Callbacks::default();
        if sites.is_empty() {
            return callbacks;
        }
        let flows = Flows::of(program);
        let starts: Vec<_> = sites
            .iter()
            .map(|it| flows::parameter(it.1, it.2))
            .collect();
        let destinations = flows.destinations(&starts);
        let lasting = keeping::Lasting::of(program, analysis, &destinations);
        for (&(operation, function, position), reached) in sites.iter().zip(&destinations) {
            let slots = lasting.slots_among(reached);
            let callback = Callback {
                function,
                position,
                is_kept: !slots.is_empty(),
                is_optional: reached.contains(&Node::Tested),
                arguments: Vec::new(),
            };
            callbacks.lasting_slots.extend(slots);
            callbacks.all.insert(operation, callback);
        }
        let homes = destinations.into_iter().flatten().collect();
        callbacks.find_sources(program, analysis, &flows, &homes);
        callbacks.find_captured(program, analysis, &flows);
        callbacks
    }

    /// `homes` are all the places that hold the number of any closure.
    fn find_sources(
        &mut self,
        program: &Program,
        analysis: &Analysis,
        flows: &Flows,
        homes: &BTreeSet<Node>,
    ) {
        let parameters =
            |operation: usize| (program.externals.operations[operation].callback_signature()).0;
        let mut arguments = Vec::new();
        for &operation in self.all.keys() {
            arguments
                .extend((0..parameters(operation).len()).map(|it| Node::Argument(operation, it)));
        }
        let origins = flows.origins(program, &arguments);
        let has_closure = |record| {
            let mut fields = FieldId::all(program, record);
            fields.any(|it| homes.contains(&Node::Slot(Slot::Field(record, it.index))))
        };
        let any_in_global = (homes.iter()).any(|it| matches!(it, Node::Slot(Slot::Global(_))));
        let filled = filled_by_library(program, analysis);
        let is_context = |origin: &Node| match *origin {
            Node::Slot(Slot::Local(id, local)) => {
                is_only_carried(analysis, &Holder::Local(id, local))
                    && self.comes_with_closure(program, id, &has_closure)
            }
            Node::Slot(Slot::Field(record, index)) => {
                has_closure(record) && !filled.contains(&FieldId { record, index })
            }
            Node::Slot(Slot::Global(id)) => any_in_global && program.global(id).ty.is_pointer(),
            _ => false,
        };
        let source = |operation, (position, parameter): (usize, &Argument)| {
            let mut origins = origins[&Node::Argument(operation, position)].clone();
            let or_null = origins.extract_if(.., |it| *it == Node::Null).count() > 0;
            let is_untyped = parameter.ty.pointee() == Some(&Type::Void);
            let are_all = |kinds: &[Node]| origins.iter().all(|it| kinds.contains(it));
            // A key that a stored function compares looks just like a context, but is `const`.
            let is_written = parameter.access.as_ref().is_some_and(|it| it.written);
            let owner = self.all[&operation].function;
            let is_direct =
                |it: &Node| matches!(*it, Node::Slot(Slot::Local(id, _)) if id == owner);
            let may_be_context = is_untyped && (is_written || origins.iter().all(is_direct));
            match origins[..] {
                _ if may_be_context && origins.iter().all(is_context) => Source::Context,
                [] => Source::Unknown,
                _ if are_all(&[Node::OneObject]) => Source::OneObject { or_null },
                _ if are_all(&[Node::OneObject, Node::Element]) => Source::Element { or_null },
                _ => Source::Unknown,
            }
        };
        let sources = |&operation: &usize| -> Vec<_> {
            let parameters = parameters(operation).iter().enumerate();
            parameters.map(|it| source(operation, it)).collect()
        };
        let all: Vec<_> = self.all.keys().map(sources).collect();
        for (callback, sources) in self.all.values_mut().zip(all) {
            callback.arguments = sources;
        }
        for (argument, origins) in &origins {
            let is_context = self.source(argument) == Some(Source::Context);
            for origin in origins.iter().filter(|_| is_context) {
                if let &Node::Slot(Slot::Field(record, index)) = origin {
                    self.contexts.insert(FieldId { record, index });
                }
            }
        }
    }

    /// Whether the function is passed a closure, by itself or in a struct.
    fn comes_with_closure(
        &self,
        program: &Program,
        id: FunctionId,
        has_closure: &dyn Fn(RecordId) -> bool,
    ) -> bool {
        let is_table = |it: &Local| {
            matches!(*it.ty.pointee_or_self(), Type::Record(record)
                if program.record(record).is_shown && has_closure(record))
        };
        self.all.values().any(|it| it.function == id)
            || program.function(id).parameters().iter().any(is_table)
    }

    fn find_captured(&mut self, program: &Program, analysis: &Analysis, flows: &Flows) {
        let mut candidates = Vec::new();
        for id in super::handles::public_functions(program) {
            for (position, parameter) in program.function(id).parameters().iter().enumerate() {
                if parameter.ty.pointee() == Some(&Type::Void) {
                    candidates.push((id, position));
                }
            }
        }
        let starts: Vec<_> = candidates
            .iter()
            .map(|it| flows::parameter(it.0, it.1))
            .collect();
        for (candidate, reached) in candidates.into_iter().zip(flows.destinations(&starts)) {
            let sources: Vec<_> = reached.iter().filter_map(|it| self.source(it)).collect();
            if self.comes_with_closure(program, candidate.0, &|it| {
                self.are_in(program, &Type::Record(it))
            }) && !sources.is_empty()
            {
                let holder = Holder::Local(candidate.0, LocalId(candidate.1 as u32));
                let is_context = sources.iter().all(|&it| it == Source::Context);
                self.handed_on.insert(candidate);
                if is_context && is_only_carried(analysis, &holder) {
                    self.captured.insert(candidate);
                }
            }
        }
    }

    /// Whether a struct of this type may hold a closure after a call.
    pub fn are_in(&self, program: &Program, ty: &Type) -> bool {
        let has = |it: FieldId| self.lasts_in(it) || self.are_in(program, &it.of(program).ty);
        !self.lasting_slots.is_empty()
            && matches!(*ty.innermost(), Type::Record(record) if FieldId::all(program, record).any(has))
    }

    fn source(&self, node: &Node) -> Option<Source> {
        let &Node::Argument(operation, position) = node else {
            return None;
        };
        self.all.get(&operation)?.arguments.get(position).copied()
    }

    pub fn is_context(&self, field: FieldId) -> bool {
        self.contexts.contains(&field)
    }

    pub fn is_captured(&self, function: FunctionId, position: usize) -> bool {
        self.captured.contains(&(function, position))
    }

    pub fn is_handed_on(&self, function: FunctionId, position: usize) -> bool {
        self.handed_on.contains(&(function, position))
    }

    pub fn get(&self, operation: usize) -> &Callback {
        &self.all[&operation]
    }

    pub fn operations(&self) -> impl Iterator<Item = usize> {
        self.all.keys().copied()
    }

    /// Whether the number of a closure may be left in this field after a call.
    pub fn lasts_in(&self, field: FieldId) -> bool {
        (self.lasting_slots).contains(&Slot::Field(field.record, field.index))
    }

    pub fn lasts_in_global(&self, global: GlobalId) -> bool {
        self.lasting_slots.contains(&Slot::Global(global))
    }

    /// How each of its parameters is shown.
    pub fn parameters(&self, program: &Program, handles: &Handles, operation: usize) -> Vec<Shown> {
        let (parameters, _) = program.externals.operations[operation].callback_signature();
        let is_integer = |it: &Argument| matches!(it.ty, Type::Int(_));
        let shown = |(position, &source): (usize, &Source)| {
            let Some(pointee) = parameters[position].ty.pointee() else {
                return Shown::Value;
            };
            let is_optional = match source {
                Source::OneObject { or_null } | Source::Element { or_null } => or_null,
                Source::Context | Source::Unknown => true,
            };
            // A count would come next, or for numbers anywhere.
            let is_one = match pointee {
                _ if matches!(source, Source::OneObject { .. }) => true,
                Type::Record(_) => !parameters.get(position + 1).is_some_and(is_integer),
                _ => matches!(source, Source::Element { .. }) && !parameters.iter().any(is_integer),
            };
            match pointee {
                _ if source == Source::Context => Shown::Captured,
                _ if handles.are_shown_to_closures(program, pointee) => {
                    Shown::Handle { is_optional }
                }
                Type::Void | &Type::U8 => Shown::Items,
                _ if is_one && !is_byte(pointee) => Shown::Reference { is_optional },
                _ => Shown::Handle { is_optional },
            }
        };
        self.all[&operation]
            .arguments
            .iter()
            .enumerate()
            .map(shown)
            .collect()
    }

    pub fn result(&self, program: &Program, handles: &Handles, operation: usize) -> Shown {
        let (_, result) = program.externals.operations[operation].callback_signature();
        match result.pointee() {
            None => Shown::Value,
            Some(pointee) if handles.are_shown_to_closures(program, pointee) => {
                Shown::Handle { is_optional: true }
            }
            Some(_) => Shown::Items,
        }
    }

    /// The parameter of its function that a stored closure is also given, since it could not capture
    /// the handle that owns it without keeping that alive for ever.
    pub fn owner(&self, program: &Program, handles: &Handles, operation: usize) -> Option<usize> {
        let callback = &self.all[&operation];
        let is_handle = |it: &(usize, &Local)| matches!(it.1.ty.pointee(), Some(&Type::Record(record)) if handles.has_record(record));
        let parameters = program.function(callback.function).parameters();
        let mut owners = parameters.iter().enumerate().filter(is_handle);
        let (position, owner) = owners.next().filter(|_| owners.next().is_none())?;
        let is_passed = program
            .externals
            .types_of(operation)
            .any(|it| *it == owner.ty);
        (callback.is_kept && !is_passed).then_some(position)
    }
}

/// Whether the library never looks at what is behind the pointer.
fn is_only_carried(analysis: &Analysis, holder: &Holder) -> bool {
    !analysis.uses(holder).any(Uses::FOLLOWED | Uses::FREED)
        && *analysis.view(holder) == View::Unknown
}

/// The fields that the library may point at something of its own, other than their struct.
fn filled_by_library(program: &Program, analysis: &Analysis) -> BTreeSet<FieldId> {
    let all = program
        .record_ids()
        .flat_map(|it| FieldId::all(program, it));
    let is_allocated = |&it: &FieldId| analysis.uses(&Holder::Field(it)).any(Uses::FRESH);
    let (mut filled, mut own_struct): (BTreeSet<_>, BTreeSet<_>) = Default::default();
    let mut note = |field: FieldId, value: &Expr| match value.without_casts().ty.pointee() {
        None | Some(Type::Void) => {}
        Some(&Type::Record(it)) if it == field.record => own_struct.extend([field]),
        Some(_) => filled.extend([field]),
    };
    for function in &program.functions {
        walk_statements(&function.body, &mut |statement| {
            if let StmtKind::Assign(place, value) = &statement.kind
                && let Some(field) = FieldId::at(place)
            {
                note(field, value);
            }
        });
        walk_expressions(&function.body, &mut |value| {
            if let (ExprKind::Aggregate(parts), &Type::Record(record)) = (&value.kind, &value.ty) {
                FieldId::all(program, record)
                    .zip(parts)
                    .for_each(|(field, part)| note(field, part));
            }
        });
    }
    filled.extend(
        all.filter(is_allocated)
            .filter(|it| !own_struct.contains(it)),
    );
    filled
}
