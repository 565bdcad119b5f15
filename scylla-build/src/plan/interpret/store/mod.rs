//! The abstract store: where each pointer leads and which boxes are filled, at one point of a
//! function, and what loading and storing do to that.

mod composites;
mod heap;
mod returns;

pub use composites::Composite;

use std::collections::{BTreeMap, BTreeSet};

use super::Premises;
use super::demoter::Demoter;
use crate::analysis::{Holder, Uses};
use crate::minic::{LocalId, Type};
use crate::plan::{
    Chooser, Displacement, Exit, Form, Location, Object, Reason, Site, State, Step, Summary, Tag,
    Target, Value,
};

/// With more roots than this, a match at each use is worse than a heap pointer.
const MOST_CHOICES: usize = 6;

pub struct Store<'a> {
    premises: Premises<'a>,
    pub demoter: Demoter<'a>,
    pub state: State,
    /// After a call that never returns, the rest of its statement is still given facts.
    pub reached: bool,
    /// The parts of the summary that say what happens to the caller's memory.
    written: BTreeSet<usize>,
    replaced: BTreeSet<Location>,
    exit: Option<Exit>,
    refilled: BTreeSet<Location>,
}

impl<'a> Store<'a> {
    /// At the start of the function. `so_far` is what earlier runs of it have found.
    pub fn enter(demoter: Demoter<'a>, so_far: Summary) -> Self {
        let premises = demoter.premises;
        let mut store = Store {
            premises,
            demoter,
            state: State {
                slots: premises.key.slots.clone(),
                ..State::default()
            },
            reached: true,
            written: so_far.written,
            replaced: so_far.replaced,
            exit: so_far.exit,
            refilled: BTreeSet::new(),
        };
        for (index, root) in premises.key.roots.iter().enumerate() {
            if root.given {
                store.state.filled.insert(premises.key.root(index));
            }
        }
        for (local, argument) in (0..).map(LocalId).zip(&premises.key.arguments) {
            store.note_public_write(local, argument.as_ref());
            let site = store.local_site(local);
            match argument {
                Some(value) => store.store(
                    site,
                    value.clone(),
                    Chooser::Parameter(premises.key.function, local),
                ),
                None if site == Site::InHeap => {
                    store.demoter.demote_fields(premises.type_of(local))
                }
                None => {}
            }
        }
        store
    }

    /// A public function's `&mut` must not depend on which modes are pruned or which fields are boxes.
    fn note_public_write(&mut self, parameter: LocalId, argument: Option<&Value>) {
        let Premises {
            program,
            analysis,
            function,
            key,
            ..
        } = self.premises;
        if function.item.public
            && analysis.is_plainly_changed(program, key.function, parameter)
            && let Some(target) = argument.and_then(Value::target)
            && let Object::Root(root) = target.location.object()
        {
            self.written.insert(root);
        }
    }

    /// Fills in its parts of `summary`. Gives the `Box` variables that are named where they may be empty.
    pub fn finish(self, summary: &mut Summary) -> (Demoter<'a>, BTreeSet<Location>) {
        (summary.written, summary.replaced) = (self.written, self.replaced);
        summary.exit = self.exit;
        (self.demoter, self.refilled)
    }

    /// Takes the state away, as a jump does.
    pub fn suspend(&mut self) -> Option<State> {
        let state = std::mem::take(&mut self.state);
        std::mem::take(&mut self.reached).then_some(state)
    }

    pub fn resume(&mut self, state: Option<State>) {
        self.reached = state.is_some();
        self.state = state.unwrap_or_default();
    }

    /// Lets another path arrive here.
    pub fn merge(&mut self, mut other: Option<State>) {
        State::merge(&mut other, self.suspend());
        self.resume(other);
    }

    pub fn snapshot(&self) -> Option<State> {
        self.reached.then(|| self.state.clone())
    }

    pub fn local_site(&mut self, local: LocalId) -> Site {
        let ty = self.premises.type_of(local);
        if ty.is_pointer() && !self.premises.is_addressed(local) {
            Site::Variable(local)
        } else {
            self.object_site(Object::Local(local), ty)
        }
    }

    /// The state has the pointers of a descriptor from wherever it is named or pointed at.
    fn recall(&mut self, object: Object) {
        if let Some(slots) = self.demoter.descriptor(object) {
            self.state.slots.0.extend(slots.0.clone());
        }
    }

    pub fn object_site(&mut self, object: Object, ty: &Type) -> Site {
        self.recall(object);
        match self.demoter.is_in_heap(object) {
            true => Site::InHeap,
            false => Site::At(Target::start(Location::of(object, ty))),
        }
    }

    /// Notes that the generated code will name `location`.
    pub fn touch(&mut self, location: &Location) {
        self.recall(location.object());
        if self.premises.key.is_home(location.object())
            && !self.state.filled.contains(location.top())
        {
            self.refilled.insert(location.top().clone());
        }
    }

    pub fn write(&mut self, location: &Location) {
        match location.object() {
            Object::Root(index) => drop(self.written.insert(index)),
            object @ (Object::Global(_) | Object::String(_)) => {
                self.demoter.demote_object(object, Reason::StaticIsWritten)
            }
            _ => {}
        }
    }

    pub fn load(&mut self, site: &Site) -> Value {
        match site {
            Site::Variable(local) if self.demoter.variable_form(*local) == Form::InHeap => {
                Value::InHeap
            }
            Site::Variable(local) => self
                .state
                .locals
                .get(local)
                .cloned()
                .map_or(Value::Null, Value::untagged),
            Site::InHeap | Site::Either(_) => Value::InHeap,
            Site::Nowhere => Value::Null,
            Site::At(Target { location: slot, .. }) => match self.demoter.usable_form(slot) {
                Form::InHeap => Value::InHeap,
                Form::Owner(shape) if self.state.slots.get(slot) != Value::Lost => {
                    Value::At(Target {
                        absent: shape.optional,
                        ..Target::start(slot.owned(shape).start())
                    })
                }
                Form::Owners(_) if let Value::At(known) = self.state.slots.get(slot) => {
                    Value::At(Target {
                        absent: known.may_be_null(),
                        ..Target::start(known.location)
                    })
                }
                _ => match self.state.slots.get(slot).untagged() {
                    Value::At(target) => Value::At(Target {
                        stays: false,
                        ..target
                    }),
                    other => other,
                },
            },
        }
    }

    /// A field that does move would start out exact too, and double the variants that reach it.
    fn staying(&self, slot: &Location, mut value: Value) -> Value {
        if let (Step::Field(field), Value::At(target)) = (slot.step(), &mut value) {
            target.stays = target.displacement == Displacement::START
                && !self
                    .premises
                    .analysis
                    .uses(&Holder::Field(field))
                    .any(Uses::DISPLACED);
        }
        value
    }

    /// `source` is the node that the value comes from.
    pub fn store(&mut self, site: Site, value: Value, source: Chooser) {
        let form = match &site {
            Site::Variable(local) => self.demoter.variable_form(*local),
            Site::At(slot) => {
                self.write(&slot.location);
                self.demoter.usable_form(&slot.location)
            }
            Site::InHeap | Site::Either(_) => Form::InHeap,
            Site::Nowhere => return,
        };
        let value = match (&form, value) {
            (Form::InHeap, value) => {
                return self.demoter.demote_targets(&value, Reason::KeptWithOthers);
            }
            (Form::Choice, value) => self.tagged(value, source),
            (_, Value::Either(_)) => return drop(self.widen(&site)),
            (_, value) => value,
        };
        match (site, form) {
            (site, _) if value == Value::InHeap => {
                self.demoter.demote_pointer(&site, Reason::GivenHeapPointer)
            }
            (Site::Variable(local), _) => drop(self.state.locals.insert(local, value)),
            (Site::At(slot), Form::Owner(shape)) => self.adopt(&slot.location, shape, value),
            (Site::At(slot), Form::Owners(shapes)) => {
                self.adopt_one_of(&slot.location, &shapes, value)
            }
            (Site::At(slot), _) => {
                let value = self.staying(&slot.location, value);
                self.state.slots.update(slot.location, value);
            }
            _ => {}
        }
    }

    /// What a holder of choices is given by the store of `chooser`. `InHeap` if it cannot be one.
    ///
    /// The tag names that store, so it means the same after any join or call.
    pub fn tagged(&mut self, value: Value, chooser: Chooser) -> Value {
        let roots: BTreeSet<_> = value.targets().map(|it| &it.location).collect();
        // Following one would lead to slots, and each use would have to be planned for each root.
        if roots.len() > MOST_CHOICES
            || roots
                .iter()
                .any(|it| self.premises.program.holds_pointer(it.ty()))
        {
            return Value::InHeap;
        }
        match value {
            Value::At(_) => Value::Either(BTreeMap::from([(
                self.demoter.unwatched_forms().tags.of(chooser),
                value,
            )]))
            .blurred(),
            other => other.blurred(),
        }
    }

    /// Moves a holder that has no single root to the next form. Gives what to carry on with.
    pub fn widen(&mut self, site: &Site) -> Value {
        let holder = match site {
            Site::Variable(local) => Step::Object(Object::Local(*local)),
            Site::At(slot) => slot.location.run().step(),
            _ => return Value::InHeap,
        };
        if self.demoter.try_choice(holder) {
            // Nothing that follows from the old form may be taken as a reason to demote.
            self.reached = false;
            return Value::Null;
        }
        self.demoter.demote_pointer(site, Reason::NoSingleRoot);
        Value::InHeap
    }

    /// The pointer in the slot at `site` does not point at any of these elements.
    pub fn learn_outside(&mut self, site: &Site, elements: &Location) {
        let Site::At(Target { location: slot, .. }) = site else {
            return;
        };
        let is_inside = |value: &Value| {
            value
                .target()
                .is_some_and(|it| it.location == *elements && !it.absent)
        };
        let mut value = self.state.slots.get(slot);
        if let Value::Either(cases) = &mut value {
            cases.retain(|_, it| !is_inside(it) || it.target().is_some_and(|it| it.marked));
            for case in cases.values_mut().filter(|it| is_inside(it)) {
                *case = Value::Null;
            }
        }
        if slot.levels() == 0 && self.demoter.form(slot).is_offset() {
            let is_null = is_inside(&value) || value.cases().next().is_none();
            self.state
                .slots
                .set(slot.clone(), if is_null { Value::Null } else { value });
        }
    }

    /// The pointer at `site` has been followed, or tested.
    pub fn learn_not_null(&mut self, site: &Site) {
        let known = match site {
            Site::Variable(local) => self.state.locals.get_mut(local),
            Site::At(slot) if slot.location.levels() == 0 => {
                self.state.slots.0.get_mut(&slot.location)
            }
            _ => None,
        };
        let Some(known) = known else { return };
        let target = known.target().filter(|it| it.absent);
        let present = target
            .and_then(|it| it.location.innermost_optional())
            .cloned();
        if let Value::Either(cases) = known {
            cases.remove(&Tag::NULL);
        }
        for target in known.targets_mut() {
            *target = target.clone().not_null();
        }
        // Its copies are null only when the same new memory is missing.
        let Some(block) = present.filter(|it| matches!(it.step(), Step::Object(Object::Block(_))))
        else {
            return;
        };
        for target in self.state.locals.values_mut().flat_map(Value::targets_mut) {
            target.absent &= target.location.innermost_optional() != Some(&block);
        }
    }
}
