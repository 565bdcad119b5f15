//! The pointers of the API that can be neither references nor boxes, such as a node of a tree or a
//! value that a list keeps. A Rust caller holds these as handles, which keep their heap alive.

mod declared;

use std::collections::{BTreeMap, BTreeSet};

use super::borrowed::reachable_fields;
use super::callbacks::Callbacks;
use super::owners::is_byte;
use super::planner::Planner;
use super::{Form, Reason, borrowed};
use crate::analysis::{Analysis, Holder, Uses};
use crate::diagnostic::Diagnostic;
use crate::fixpoint::reachable;
use crate::minic::*;

/// It only grows.
#[derive(Default)]
pub struct Handles {
    /// Every pointer to one of these is a handle, so what one function gives fits the others.
    records: BTreeSet<RecordId>,
    /// Parameters and results that point at anything else, with the types that callers see.
    holders: BTreeMap<Holder, Type>,
}

/// A parameter or the result of a public function.
pub type Opening<'a> = (Holder, &'a Type);

/// Why a function cannot be public, unless these become handles.
pub struct Refusal<'a> {
    pub error: Diagnostic,
    pub remedy: Vec<Opening<'a>>,
}

/// What is left of a type behind all its pointers and arrays.
pub fn referent(ty: &Type) -> &Type {
    ty.innermost().pointee().map_or(ty.innermost(), referent)
}

pub fn openings(program: &Program, id: FunctionId) -> Vec<Opening<'_>> {
    let function = program.function(id);
    let mut openings = Vec::new();
    for (index, parameter) in function.parameters().iter().enumerate() {
        openings.push((Holder::Local(id, LocalId(index as u32)), &parameter.ty));
    }
    openings.push((Holder::Result(id), &function.result));
    openings
}

pub fn public_functions(program: &Program) -> Vec<FunctionId> {
    program
        .function_ids()
        .filter(|&id| program.function(id).item.public)
        .collect()
}

pub fn records_held_by_value(program: &Program, handles: &Handles) -> BTreeSet<RecordId> {
    let held = |ty: &Type| match *referent(ty) {
        Type::Record(id) if !(ty.innermost().is_pointer() && handles.has_record(id)) => Some(id),
        _ => None,
    };
    let functions = program.functions.iter().filter(|it| it.item.public);
    let globals = program.globals.iter().filter(|it| it.item.public);
    let types = (functions.flat_map(Function::signature)).chain(globals.map(|it| &it.ty));
    let inside = |id| {
        let fields = program.record(id).fields.iter().filter(|it| it.visible);
        fields.filter_map(|it| held(&it.ty))
    };
    reachable(types.filter_map(held), inside)
}

impl Handles {
    pub fn initial(program: &Program, analysis: &Analysis, callbacks: &Callbacks) -> Handles {
        match are_allowed(program) {
            true => declared::handles(program, analysis, callbacks),
            false => Handles::default(),
        }
    }

    /// A `void *` has the type of the struct that it hides, if there is just one.
    pub fn type_of<'a>(&'a self, holder: &Holder, declared: &'a Type) -> &'a Type {
        self.holders.get(holder).unwrap_or(declared)
    }

    pub fn has(&self, holder: &Holder, ty: &Type) -> bool {
        ty.is_pointer()
            && match referent(ty) {
                Type::Record(record) => self.has_record(*record),
                _ => self.holders.contains_key(holder),
            }
    }

    pub fn has_record(&self, record: RecordId) -> bool {
        self.records.contains(&record)
    }

    pub fn in_signature(&self, program: &Program, id: FunctionId) -> bool {
        openings(program, id)
            .iter()
            .any(|(holder, ty)| self.has(holder, ty))
    }

    pub fn records(&self) -> impl Iterator<Item = RecordId> {
        self.records.iter().copied()
    }

    /// Whether any signature has a handle.
    pub fn are_any(&self) -> bool {
        !self.records.is_empty() || !self.holders.is_empty()
    }

    /// Whether any stands for a `void *`.
    pub fn are_untyped(&self) -> bool {
        self.holders.values().any(|it| *referent(it) == Type::Void)
    }

    /// Whether a closure has to get and give pointers to this as handles, to suit the rest of the API.
    pub fn are_shown_to_closures(&self, program: &Program, pointee: &Type) -> bool {
        match *pointee.innermost() {
            Type::Void => self.are_untyped(),
            Type::Record(record) if self.has_record(record) => true,
            _ => program.holds_pointer(pointee),
        }
    }

    /// Whether Rust code is ever given a pointer that it may write through.
    pub fn exist(&self, program: &Program) -> bool {
        let is_typed = |it: &Type| it.pointee().is_some_and(|it| !is_byte(it));
        self.are_any() || program.externals.callback_types().any(is_typed)
    }
}

fn add(planner: &mut Planner, (holder, ty): Opening) {
    let handles = &mut planner.forms.handles;
    let is_new = match referent(ty) {
        Type::Record(record) => handles.records.insert(*record),
        _ => {
            ty.is_pointer()
                && !handles.holders.contains_key(&holder)
                && handles.holders.insert(holder, ty.clone()).is_none()
        }
    };
    planner.forms.note_change_of_api(is_new);
}

/// C could be given a handle after its memory is freed, which only Rust checks for.
pub fn are_allowed(program: &Program) -> bool {
    program.externals.prefix.is_none()
}

/// Gives the errors that stand if this changes nothing.
pub fn remedy(planner: &mut Planner, refusals: Vec<Refusal>) -> Vec<Diagnostic> {
    // A judgement on a plan that is out of date could make a handle for nothing.
    let is_settled = planner.forms.is_settled();
    let mut errors = Vec::new();
    for Refusal { error, remedy } in refusals {
        errors.push(error);
        if is_settled && are_allowed(planner.program) {
            for opening in remedy {
                add(planner, opening);
            }
        }
    }
    spread(planner);
    errors
}

/// Makes the rest of the API fit the handles that it has.
pub fn spread(planner: &mut Planner) {
    let program = planner.program;
    if !are_allowed(program) || !planner.forms.handles.exist(program) {
        return;
    }
    // A callback may pass such a struct back to the library.
    for ty in program.externals.callback_types() {
        if let &Type::Record(record) = referent(ty)
            && (program.holds_pointer(referent(ty)) || program.record(record).size == 0)
        {
            let is_new = planner.forms.handles.records.insert(record);
            planner.forms.note_change_of_api(is_new);
        }
    }
    add_shown_parts(planner);
    let public = public_functions(program);
    add_counterparts(planner, &public);
    for id in public {
        fit_signature(planner, id);
    }
}

/// The fields of a handle lead to handles, unless they lead to plain data that can be copied.
fn add_shown_parts(planner: &mut Planner) {
    let (program, callbacks) = (planner.program, &planner.forms.callbacks);
    let parts = |id: RecordId| {
        let record = program.record(id);
        let fields = record
            .fields
            .iter()
            .filter(|it| it.visible && record.is_shown);
        fields.filter_map(|field| match referent(&field.ty) {
            ty @ &Type::Record(part)
                if program.holds_pointer(ty) || callbacks.are_in(program, ty) =>
            {
                Some(part)
            }
            _ => None,
        })
    };
    for record in reachable(planner.forms.handles.records(), parts) {
        let is_new = planner.forms.handles.records.insert(record);
        planner.forms.note_change_of_api(is_new);
        if planner.forms.borrowing.borrows(&Type::Record(record)) {
            borrowed::abandon_quietly(planner, record);
        }
    }
}

/// Makes a handle of each opening where a slice that is copied out of one could not stand for it.
fn add_counterparts(planner: &mut Planner, public: &[FunctionId]) {
    let mut all = Vec::new();
    for &id in public {
        let is_captured = |position| planner.forms.callbacks.is_captured(id, position);
        let openings = openings(planner.program, id).into_iter().enumerate();
        all.extend(openings.filter(|it| !is_captured(it.0)).map(|it| it.1));
    }
    let handles: Vec<_> = all
        .iter()
        .filter(|(holder, ty)| planner.forms.handles.has(holder, ty))
        .cloned()
        .collect();
    for (holder, ty) in all {
        let analysis = planner.analysis;
        let any = |is_result: bool, test: &dyn Fn(Uses) -> bool| {
            handles.iter().any(|(other, other_ty)| {
                *other_ty == ty
                    && matches!(other, Holder::Result(_)) == is_result
                    && test(analysis.uses(other))
            })
        };
        let (is_taken, is_given) = (any(false, &|_| true), any(true, &|_| true));
        let (uses, is_untyped) = (analysis.uses(&holder), ty.pointee() == Some(&Type::Void));
        let may_have_header = |(other, other_ty): &Opening| {
            *other_ty == ty
                && matches!(*other, Holder::Result(id) if analysis.effects.may_give_own_memory(id))
        };
        // A `void *` frees strings too.
        let is_given_own = handles.iter().any(|(other, other_ty)| {
            (*other_ty == ty || is_untyped && other_ty.pointee() == Some(&Type::U8))
                && matches!(other, Holder::Result(_))
                && analysis.uses(other).any(Uses::FRESH | Uses::NOT_STATIC)
        });
        let needs_the_original = match holder {
            Holder::Result(_) => {
                is_taken && is_untyped
                    || uses.any(Uses::FRESH) && any(false, &|it| it.any(Uses::FREED))
            }
            Holder::Local(id, local)
                if is_given_own
                    && (analysis.parameter(planner.program, id, local)).any(Uses::FREED) =>
            {
                true
            }
            _ => {
                uses.any(Uses::STEPPED_BACK) && handles.iter().any(may_have_header)
                    || (is_taken || is_given) && is_untyped && uses.any(Uses::COMPARED)
            }
        };
        if needs_the_original {
            add(planner, (holder, ty));
        }
    }
}

fn fit_signature(planner: &mut Planner, id: FunctionId) {
    let (program, function) = (planner.program, planner.program.function(id));
    if planner.forms.handles.in_signature(program, id) {
        for ty in function.signature() {
            share(planner, function, ty);
        }
    }
    for ty in program.externals.callback_types_of(function) {
        share(planner, function, ty);
    }
    // The caller may follow the heap pointers that are fields.
    for ty in function.signature() {
        for field in reachable_fields(program, referent(ty)) {
            if planner.forms.field(field) == Form::InHeap {
                demote_inside(planner, function, &field.of(program).ty);
            }
        }
    }
}

/// Prepares a type that `function` passes with, or as, a handle.
fn share(planner: &mut Planner, function: &Function, ty: &Type) {
    if let &Type::Record(record) = referent(ty)
        && planner.forms.borrowing.borrows(referent(ty))
    {
        borrowed::abandon(planner, function, record, "has a handle in its signature");
    }
    if !matches!(referent(ty), &Type::Record(it) if !planner.forms.handles.has_record(it)) {
        demote_inside(planner, function, ty);
    }
}

fn demote_inside(planner: &mut Planner, function: &Function, ty: &Type) {
    let cause = Reason::BehindHandle.at(&function.item);
    borrowed::demote_reachable(planner, referent(ty), cause);
}
