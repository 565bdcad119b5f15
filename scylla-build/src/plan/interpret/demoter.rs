//! The interpreter's only way to the forms, and so all that it asks of the last resort: which memory
//! and which pointers are in the heap, and to put them there.

use std::collections::{BTreeMap, BTreeSet};

use super::Premises;
use crate::analysis::{FieldId, pointer_fields};
use crate::minic::{LocalId, Type};
use crate::plan::forms::Subject;
use crate::plan::{
    Cause, Demand, Form, Forms, LocalForms, Location, Object, Reason, Reliance, Shape, Site, Slots,
    Step, Value, slot_form,
};
use crate::source::Span;

/// What would outdate the plan of a variant.
#[derive(Default)]
pub struct Dependencies {
    /// The forms of the whole program that it has read.
    pub subjects: BTreeSet<Subject>,
    /// It rests on something that holds only for this round.
    pub is_provisional: bool,
}

pub struct Demoter<'a> {
    pub premises: Premises<'a>,
    forms: &'a mut Forms,
    /// The C that is being run.
    pub span: Span,
    /// The locals that became choices in this run, whose state is still that of offsets.
    new_choices: BTreeSet<LocalId>,
    decisions: Decisions,
}

pub struct Decisions {
    pub locals: LocalForms,
    pub have_locals_changed: bool,
    pub demands: BTreeMap<(usize, Demand), Cause>,
    pub reliances: BTreeSet<(usize, Reliance)>,
    pub dependencies: Dependencies,
}

impl<'a> Demoter<'a> {
    pub fn new(premises: Premises<'a>, forms: &'a mut Forms, locals: LocalForms) -> Self {
        Demoter {
            premises,
            forms,
            span: premises.function.item.span,
            new_choices: BTreeSet::new(),
            decisions: Decisions {
                locals,
                have_locals_changed: false,
                demands: BTreeMap::new(),
                reliances: BTreeSet::new(),
                dependencies: Dependencies::default(),
            },
        }
    }

    pub fn finish(self) -> Decisions {
        self.decisions
    }

    /// For what no variant depends on by reading it here: tags, and the planning of callees.
    pub fn unwatched_forms(&mut self) -> &mut Forms {
        self.forms
    }

    pub fn make_provisional(&mut self) {
        self.decisions.dependencies.is_provisional = true;
    }

    fn watch(&mut self, subject: Subject) {
        self.decisions.dependencies.subjects.insert(subject);
    }

    pub fn variable_form(&self, local: LocalId) -> Form {
        self.decisions.locals.slot(local)
    }

    pub fn field_form(&mut self, field: FieldId) -> Form {
        self.watch(Subject::Field(field));
        self.forms.field(field)
    }

    pub fn form(&mut self, slot: &Location) -> Form {
        match slot.run().step() {
            Step::Field(field) => self.field_form(field),
            _ => slot_form(self.forms, self.premises.key, &self.decisions.locals, slot),
        }
    }

    /// Whether `array` is a flexible one with a `Box` of its own.
    pub fn is_tail(&mut self, array: &Location) -> bool {
        matches!((array.step(), array.ty()), (Step::Field(field), Type::Array(_, 0))
            if array.levels() == 0 && self.field_form(field).is_owner())
    }

    /// One path cannot name the memory of every `Box` in an array.
    pub fn usable_form(&mut self, slot: &Location) -> Form {
        let reason = match self.form(slot) {
            Form::Owners(_) if slot.parent().is_none() => Reason::OwnersAddressed,
            form if form.is_owner() && slot.levels() > 0 => Reason::OwnerInArray,
            form => return form,
        };
        self.demote_slot(slot, reason);
        Form::InHeap
    }

    pub fn is_in_heap(&mut self, object: Object) -> bool {
        match object {
            Object::Global(_) | Object::String(_) => {
                self.watch(Subject::Static(object));
                self.forms.is_in_heap(object)
            }
            _ => self.decisions.locals.is_in_heap(object),
        }
    }

    /// The pointers in a global, if its initialiser gives them roots.
    pub fn descriptor(&mut self, object: Object) -> Option<&Slots> {
        self.forms.descriptors.slots(object)?;
        let is_typed = !self.is_in_heap(object);
        self.forms.descriptors.slots(object).filter(|_| is_typed)
    }

    fn cause(&self, reason: Reason) -> Cause {
        Cause {
            reason,
            span: self.span,
        }
    }

    /// Makes the allocation that `location` is in reachable through heap pointers only.
    pub fn demote_memory(&mut self, location: &Location, reason: Reason) {
        match location.innermost_owned().and_then(Location::parent) {
            Some(owner) => self.demote_slot(owner, reason),
            None => self.demote_object(location.object(), reason),
        }
    }

    /// Prepares `value` for a place that holds heap pointers.
    pub fn demote_targets(&mut self, value: &Value, reason: Reason) {
        for target in value.targets() {
            self.demote_memory(&target.location, reason);
        }
    }

    pub fn demote_object(&mut self, object: Object, reason: Reason) {
        let cause = self.cause(reason);
        match object {
            Object::Root(index) => self.demand(index, Demand::InHeap, cause),
            Object::Global(_) | Object::String(_) => self.forms.demote_static(object, cause),
            _ if self.decisions.locals.is_in_heap(object) => {}
            _ => {
                self.decisions.locals.in_heap.insert(object, cause);
                self.decisions.have_locals_changed = true;
            }
        }
    }

    /// Makes `slot` hold a heap pointer.
    pub fn demote_slot(&mut self, slot: &Location, reason: Reason) {
        match slot.run().step() {
            _ if self.form(slot) == Form::InHeap => {}
            Step::Field(field) => self.demote_field(field, reason),
            Step::Object(Object::Local(local)) => self.change_variable(local, Form::InHeap, reason),
            Step::Object(Object::Root(index)) => {
                self.demand(index, Demand::ContentInHeap, self.cause(reason))
            }
            _ => {}
        }
    }

    /// The same for a site that holds a pointer.
    pub fn demote_pointer(&mut self, site: &Site, reason: Reason) {
        match site {
            Site::Variable(local) => self.change_variable(*local, Form::InHeap, reason),
            Site::At(slot) => self.demote_slot(&slot.location, reason),
            _ => {}
        }
    }

    pub fn demote_field(&mut self, field: FieldId, reason: Reason) {
        self.forms.demote_field(field, self.cause(reason));
    }

    /// A value of this type goes into heap memory, or comes out of it.
    pub fn demote_fields(&mut self, ty: &Type) {
        for field in pointer_fields(self.premises.program, ty) {
            self.demote_field(field, Reason::StructInHeap);
        }
    }

    fn change_variable(&mut self, local: LocalId, form: Form, reason: Reason) {
        let cause = self.cause(reason);
        let locals = &mut self.decisions.locals;
        if locals.slots.insert(local, form.clone()) != Some(form) {
            locals.causes.insert(local, cause);
            self.decisions.have_locals_changed = true;
        }
    }

    fn demand(&mut self, root: usize, demand: Demand, cause: Cause) {
        self.decisions
            .demands
            .entry((root, demand))
            .or_insert(cause);
    }

    /// Meets what a callee demands of the memory that it is lent as `lent`.
    pub fn meet(&mut self, demand: Demand, cause: Cause, lent: &Location) {
        let span = std::mem::replace(&mut self.span, cause.span);
        match demand {
            Demand::InHeap => self.demote_memory(lent, cause.reason),
            Demand::ContentInHeap => self.demote_slot(&lent.innermost(), cause.reason),
        }
        self.span = span;
    }

    /// Leaves it to callers to judge this, if the location is in memory that they lend.
    pub fn rely(&mut self, location: &Location, reliance: Reliance) {
        if let (Object::Root(index), None) = (location.object(), location.innermost_owned()) {
            self.decisions.reliances.insert((index, reliance));
        }
    }

    /// Makes an offset a choice, if it can be one. Says whether it has only just become one, and so
    /// is yet to be tried as such.
    pub fn try_choice(&mut self, holder: Step) -> bool {
        let program = self.premises.program;
        let can_choose = |ty: &Type| {
            let pointee = ty.innermost().pointee();
            pointee.is_some_and(|it| !program.holds_pointer(it))
        };
        match holder {
            Step::Object(Object::Local(local)) => {
                if self.variable_form(local) == Form::Offset
                    && can_choose(self.premises.type_of(local))
                {
                    self.change_variable(local, Form::Choice, Reason::NoSingleRoot);
                    self.new_choices.insert(local);
                }
                self.new_choices.contains(&local)
            }
            Step::Field(field) if can_choose(&field.of(program).ty) => {
                let is_new = (self.forms).try_choice(field, self.cause(Reason::NoSingleRoot));
                self.decisions.dependencies.is_provisional |= is_new;
                is_new
            }
            _ => false,
        }
    }

    /// Whether `actual` and `wanted` are two kinds of state of one context.
    pub fn is_mistaken(&mut self, actual: &Type, wanted: &Type) -> bool {
        let owner = self
            .forms
            .owner_of_either(actual, wanted)
            .filter(|_| actual != wanted);
        owner
            .inspect(|&it| self.watch(Subject::Field(it)))
            .is_some()
    }

    /// Whether a caller may find a context's kind of state by which of this field's boxes is filled.
    pub fn tells_kind(&self, field: FieldId) -> bool {
        self.forms.contexts.contains_key(&field.record)
            && matches!(self.forms.field(field), Form::Owners(_))
    }

    /// Lets an owning field hold this type too. Says whether it can.
    pub fn add_alternative(&mut self, field: FieldId, shape: &Shape) -> bool {
        self.watch(Subject::Field(field));
        self.forms.add_alternative(field, shape)
    }
}
