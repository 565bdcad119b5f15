//! Moving memory and pointers to the counted form, which can hold anything.

use super::*;
use crate::analysis::pointer_fields;

impl Interpreter<'_, '_> {
    pub(super) fn reason(&self, text: &'static str) -> Reason {
        Reason {
            span: self.span,
            text,
        }
    }

    pub(super) fn form(&self, slot: &Location) -> Form {
        slot_form(&self.planner.forms, &self.key, &self.locals, slot)
    }

    /// Makes the allocation that `location` is in reachable through counted pointers only.
    pub(super) fn demote(&mut self, location: &Location, why: &'static str) {
        match location.innermost_owned().and_then(Location::parent) {
            Some(owner) => self.make_counted(owner, why),
            None => self.count(location.object(), why),
        }
    }

    pub(super) fn count(&mut self, object: Object, why: &'static str) {
        let reason = self.reason(why);
        match object {
            Object::Root(index) => self.demand(index, Demand::Counted, reason),
            Object::Global(_) | Object::String(_) => {
                self.planner.forms.count_static(object, reason)
            }
            _ if self.locals.is_counted(object) => {}
            _ => {
                self.locals.counted.insert(object, reason);
                self.changed_forms = true;
            }
        }
    }

    fn demand(&mut self, root: usize, demand: Demand, reason: Reason) {
        self.summary.demands.entry((root, demand)).or_insert(reason);
    }

    /// Makes `slot` hold a counted pointer.
    pub(super) fn make_counted(&mut self, slot: &Location, why: &'static str) {
        let reason = self.reason(why);
        match slot.run().step() {
            _ if self.form(slot) == Form::Counted => {}
            Step::Field(field) => self.planner.forms.make_counted(field, reason),
            Step::Object(Object::Local(local)) => self.make_variable_counted(local, why),
            Step::Object(Object::Root(index)) => self.demand(index, Demand::CountedContent, reason),
            _ => {}
        }
    }

    pub(super) fn make_variable_counted(&mut self, local: LocalId, why: &'static str) {
        self.change_variable(local, Form::Counted, why);
    }

    pub(super) fn change_variable(&mut self, local: LocalId, form: Form, why: &'static str) {
        if self.locals.slots.insert(local, form.clone()) != Some(form) {
            self.locals.reasons.insert(local, self.reason(why));
            self.changed_forms = true;
        }
    }

    pub(super) fn make_fields_counted(&mut self, ty: &Type) {
        let reason = self.reason("its struct is copied to or from memory without a single owner");
        for field in pointer_fields(self.program, ty) {
            self.planner.forms.make_counted(field, reason);
        }
    }

    /// Prepares `value` for a place that holds counted pointers.
    pub(super) fn demote_value(&mut self, value: &Value, why: &'static str) {
        for target in value.targets() {
            self.demote(&target.location, why);
        }
    }
}
