//! Pointers whose root is one of a few, chosen at run time.
//!
//! Such a pointer carries a tag beside its offset. The tag names the store that made it, so it
//! means the same after any join or call, and the plan knows the root that goes with each.

use super::*;

/// With more roots than this, a match at each use is worse than a counted pointer.
const MOST_ROOTS: usize = 6;

const ONE_OF_SEVERAL: &str = "a pointer may point into it or into other objects";
const NO_SINGLE_ROOT: &str = "it has no single root";

impl Interpreter<'_, '_> {
    /// Applies `change` wherever the pointer may point.
    pub(super) fn each_target(
        &mut self,
        value: Value,
        change: &mut dyn FnMut(&mut Self, Target) -> Value,
    ) -> Value {
        match value {
            Value::At(target) => change(self, target),
            Value::Either(before) => {
                let mut after = BTreeMap::new();
                for (&tag, case) in &before {
                    after.insert(tag, self.each_target(case.clone(), change));
                }
                if after.values().all(|it| *it != Value::Counted) {
                    return Value::Either(after);
                }
                self.demote_value(&Value::Either(before), ONE_OF_SEVERAL);
                Value::Counted
            }
            other => other,
        }
    }

    /// Applies `change` wherever the place may be.
    pub(super) fn each_site(
        &mut self,
        site: Site,
        change: &mut dyn FnMut(&mut Self, Target) -> Site,
    ) -> Site {
        match site {
            Site::At(target) => change(self, target),
            Site::Either(before) => {
                let mut after = BTreeMap::new();
                for (&tag, case) in &before {
                    after.insert(tag, self.each_site(case.clone(), change));
                }
                if after.values().all(|it| *it != Site::Counted) {
                    return Site::Either(after);
                }
                self.demote_value(&Site::Either(before).address(), ONE_OF_SEVERAL);
                Site::Counted
            }
            other => other,
        }
    }

    /// What a holder of choices is given by the store of `chooser`. `Counted` if it cannot be one.
    pub(super) fn tagged(&mut self, value: Value, chooser: Chooser) -> Value {
        let roots: BTreeSet<_> = value.targets().map(|it| &it.location).collect();
        // Following one would lead to slots, and each use would have to be planned for each root.
        if roots.len() > MOST_ROOTS || roots.iter().any(|it| self.program.holds_pointer(it.ty())) {
            return Value::Counted;
        }
        match value {
            Value::At(_) => {
                Value::Either(BTreeMap::from([(self.planner.tags.of(chooser), value)])).blurred()
            }
            other => other.blurred(),
        }
    }

    /// Moves a holder that has no single root to the next form. Gives what to carry on with.
    pub(super) fn widen(&mut self, site: &Site) -> Value {
        let holder = match site {
            Site::Variable(local) => Step::Object(Object::Local(*local)),
            Site::At(slot) => slot.location.run().step(),
            _ => return Value::Counted,
        };
        let is_new = match holder {
            Step::Object(Object::Local(local)) => {
                if self.locals.slot(local) == Form::Offset
                    && self.can_choose(&self.function.local(local).ty)
                {
                    self.change_variable(local, Form::Choice, NO_SINGLE_ROOT);
                    self.new_choices.insert(local);
                }
                self.new_choices.contains(&local)
            }
            Step::Field(field) => {
                let reason = self.reason(NO_SINGLE_ROOT);
                self.can_choose(&field.of(self.program).ty)
                    && self.planner.forms.try_choice(field, reason)
            }
            _ => false,
        };
        if is_new {
            // Nothing that follows from the old form may be taken as a reason to demote.
            self.reached = false;
            return Value::Null;
        }
        match site {
            Site::Variable(local) => self.make_variable_counted(*local, NO_SINGLE_ROOT),
            Site::At(slot) => self.make_counted(&slot.location, NO_SINGLE_ROOT),
            _ => {}
        }
        Value::Counted
    }

    fn can_choose(&self, holder: &Type) -> bool {
        holder
            .innermost()
            .pointee()
            .is_some_and(|it| !self.program.holds_pointer(it))
    }
}
