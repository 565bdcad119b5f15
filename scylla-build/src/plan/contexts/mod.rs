//! The structs that a caller holds from one public call to the next, with their pointers typed.
//!
//! The API is planned as if a driver called its functions in any order. What is known of a context's
//! pointers, relative to the struct, seeds each public function (`entering`), and takes in what each
//! leaves behind (`leaving`) until that adds nothing. So moving the struct is harmless.

mod entering;
mod fitness;
mod leaving;

pub use entering::{BufferRoot, Entered, Resumption, enter};
pub use fitness::{held_singly, keeps_buffers, may_stay_typed, review, try_without_homes};
pub use leaving::{absorb, forbid_kinds, is_carried};

use super::forms::Subject;
use super::{Chooser, Form, Forms, Location, Object, Root, Shape, Slots, Step, Target, Value};
use crate::analysis::FieldId;
use crate::minic::{Program, RecordId, Type};

#[derive(Clone, PartialEq)]
pub struct Context {
    /// Stands for any struct of its type.
    itself: Location,
    /// The fields that point at the caller's numbers, if it is a stream.
    pub buffers: Vec<(FieldId, Type)>,
    pub kinds: Option<Kinds>,
    /// Root 0 is the struct, and the next are its buffers.
    slots: Slots,
}

/// A field that owns one of several types of state, as that of an encoder or a decoder does. A public
/// function has a variant for each.
#[derive(Clone, PartialEq)]
pub struct Kinds {
    pub field: FieldId,
    /// The first also stands for having none.
    shapes: Vec<Shape>,
}

impl Context {
    fn new(record: RecordId, buffers: Vec<(FieldId, Type)>) -> Context {
        Context {
            itself: Location::of(Object::Root(0), &Type::Record(record)),
            buffers,
            kinds: None,
            slots: Slots::default(),
        }
    }

    pub fn is_stream(&self) -> bool {
        !self.buffers.is_empty()
    }

    /// The slots that point at the struct itself. Each is inside memory that it owns.
    pub fn back_pointers(&self) -> impl Iterator<Item = &Location> {
        let is_back = |value: &Value| value.targets().any(|it| it.location == self.itself);
        (self.slots.0.iter()).filter_map(move |(slot, value)| is_back(value).then_some(slot))
    }

    fn targets(&self) -> impl Iterator<Item = &Location> {
        let targets = self.slots.0.values().flat_map(Value::targets);
        targets.map(|it| &it.location)
    }

    /// Whether a caller has to pass it as `&mut`, whatever a function does with it.
    pub fn is_always_mutable(&self) -> bool {
        let is_inside =
            |it: &Location| it.is_within(&self.itself) && it.innermost_owned().is_none();
        self.is_stream() || self.targets().any(is_inside)
    }

    /// Whether a caller that replaced this field's `Box` could make any pointer wrong.
    pub fn depends_on(&self, owner: FieldId) -> bool {
        let passes = |it: &Location| it.ancestors().any(|it| it.step() == Step::Field(owner));
        self.is_always_mutable() || self.targets().any(passes)
    }

    /// Stands for the items of buffer `index`.
    fn buffer(&self, index: usize) -> Location {
        Location::shaped(
            Object::Root(1 + index),
            Root::lent_slice(self.buffers[index].1.clone()).shape,
        )
    }

    /// Where the field of a buffer may point. Root 0 is the struct, and any other the buffer.
    pub fn cursor(&self, field: FieldId) -> Option<&Value> {
        let mut slots = self.slots.0.iter();
        slots
            .find(|it| it.0.step() == Step::Field(field))
            .map(|it| it.1)
    }

    pub(super) fn cursors(&self) -> impl Iterator<Item = &Value> {
        self.buffers.iter().filter_map(|it| self.cursor(it.0))
    }

    /// Adds that a caller may point each buffer's field at that, between any two calls.
    fn add_callers_cursors(&mut self, program: &Program, forms: &mut Forms) {
        let mut slots = Slots::default();
        for (index, &(field, _)) in self.buffers.iter().enumerate() {
            let start = Value::At(Target::start(self.buffer(index).start()));
            let value = match forms.field(field) {
                Form::Offset => start,
                Form::Choice => {
                    Value::Either([(forms.tags.of(Chooser::Caller(field)), start)].into())
                }
                _ => continue,
            };
            slots.set(self.itself.field(field, program), value);
        }
        self.slots.join(&slots);
    }

    /// What may be assumed of the struct on entry, under the present forms.
    fn current(program: &Program, forms: &mut Forms, record: RecordId) -> Context {
        let mut context = forms.contexts[&record].clone().without_outdated(forms);
        context.add_callers_cursors(program, forms);
        context
    }

    /// Without what was learnt under forms that have changed in this round.
    pub(super) fn without_outdated(mut self, forms: &Forms) -> Context {
        let changes = forms.changes();
        let is_changed = |location: &Location| {
            location.ancestors().any(|it| match it.step() {
                Step::Field(field) => changes.contains(&Subject::Field(field)),
                Step::Object(object) => changes.contains(&Subject::Static(object)),
                _ => false,
            })
        };
        // There is no telling which pointers were joined to make a lost one.
        let may_have_changed = changes.iter().any(|it| *it != Subject::Api);
        self.slots.0.retain(|slot, value| match value {
            Value::Lost => !may_have_changed,
            _ => !is_changed(slot) && !value.targets().any(|it| is_changed(&it.location)),
        });
        (self.kinds).take_if(|it| changes.contains(&Subject::Field(it.field)));
        self
    }
}

/// The same pointer, in the same struct at another place.
fn moved(target: &Target, from: &Location, to: &Location) -> Target {
    let Some(location) = target.location.rebase(from, to) else {
        return target.clone();
    };
    // Whether the struct itself is there says nothing of the pointers in it.
    let has_own_option = target
        .location
        .innermost_optional()
        .is_some_and(|it| !from.is_within(it));
    Target {
        location,
        absent: target.absent && has_own_option,
        ..target.clone()
    }
}

/// The struct that a parameter's root or a result is, or owns.
fn context_at(forms: &Forms, root: Location, content: &Form) -> Option<(RecordId, Location)> {
    let place = match content {
        Form::Owner(shape) => root.owned(shape.clone()),
        _ => root,
    };
    let record = super::record_of(place.shape())?;
    forms
        .contexts
        .contains_key(&record)
        .then_some((record, place))
}
