//! Structs and arrays that hold pointers, as whole values.

use super::*;
use crate::analysis::FieldId;

/// The pointers inside a value, at paths from `at`. A path that is listed twice is in an array.
pub(super) struct Composite {
    pub at: Location,
    pub slots: Vec<(Location, Value)>,
}

impl<'a> Interpreter<'_, 'a> {
    /// The slots inside `memory`, not counting those behind owners.
    fn slots_of(&self, memory: &Location, found: &mut Vec<Location>) {
        let memory = memory.innermost();
        match *memory.ty() {
            Type::Pointer(_) => found.push(memory),
            Type::Record(record) => {
                for field in FieldId::all(self.program, record) {
                    if self.program.holds_pointer(&field.of(self.program).ty) {
                        self.slots_of(&memory.field(field, self.program), found);
                    }
                }
            }
            _ => {}
        }
    }

    fn slot_forms(&mut self, memory: &Location) -> Vec<(Location, Form)> {
        let (mut slots, mut forms) = (Vec::new(), Vec::new());
        self.slots_of(memory, &mut slots);
        for slot in slots {
            let form = self.usable_form(&slot);
            forms.push((slot, form));
        }
        forms
    }

    /// `number` keeps apart the values that are in flight together. `content` is the form of the
    /// pointers if the value is an array of them.
    pub(super) fn composite(&mut self, expr: &'a Expr, number: usize, content: &Form) -> Composite {
        let at = Location::of(Object::Argument(number), &expr.ty);
        let mut slots = Vec::new();
        self.gather(expr, &at, content, &mut slots);
        Composite { at, slots }
    }

    fn gather(
        &mut self,
        expr: &'a Expr,
        at: &Location,
        content: &Form,
        slots: &mut Vec<(Location, Value)>,
    ) {
        if !self.program.holds_pointer(&expr.ty) {
            return self.evaluate(expr);
        }
        if expr.ty.is_pointer() {
            return self.gather_pointer(expr, at, content, slots);
        }
        match (&expr.kind, &expr.ty) {
            (ExprKind::Aggregate(parts), &Type::Record(record)) => {
                for (index, part) in parts.iter().enumerate() {
                    let field = FieldId { record, index };
                    let content = self.planner.forms.field(field);
                    self.gather(part, &at.field(field, self.program), &content, slots);
                }
            }
            (ExprKind::Aggregate(parts), &Type::Array(_, length)) => {
                let element = at.element().unwrap_or_else(|| at.clone());
                for part in parts {
                    self.gather(part, &element, content, slots);
                }
                if (parts.len() as u64) < length {
                    self.gather_nulls(&element, slots);
                }
            }
            (ExprKind::Read(place), _) => match self.accessed(place) {
                Site::At(source) => self.gather_from(&source.location, at, slots),
                Site::Counted => self.make_fields_counted(&expr.ty),
                _ => {}
            },
            _ => self.gather_nulls(at, slots),
        }
    }

    fn gather_pointer(
        &mut self,
        expr: &'a Expr,
        at: &Location,
        form: &Form,
        slots: &mut Vec<(Location, Value)>,
    ) {
        match (form, self.pointer(expr)) {
            (Form::Counted, value) => {
                self.demote_value(&value, "its address is kept with pointers to other objects");
            }
            (Form::Owner(_) | Form::Owners(_), Value::Null) => {}
            (Form::Owner(_) | Form::Owners(_), _) => {
                self.make_counted(at, "it is given memory inside an initialiser")
            }
            (Form::Choice, value) => {
                slots.push((at.clone(), self.tagged(value, Chooser::Store(expr.id()))))
            }
            (Form::Offset, value) => slots.push((at.clone(), value)),
        }
    }

    fn gather_nulls(&mut self, at: &Location, slots: &mut Vec<(Location, Value)>) {
        let mut inside = Vec::new();
        self.slots_of(at, &mut inside);
        for slot in inside {
            slots.push((slot, Value::Null));
        }
    }

    /// Copies the offsets of `source`, and moves its boxes out.
    fn gather_from(
        &mut self,
        source: &Location,
        at: &Location,
        slots: &mut Vec<(Location, Value)>,
    ) {
        let (mut found, mut owners) = (Vec::new(), Vec::new());
        for (slot, form) in self.slot_forms(source) {
            match form {
                Form::Owner(shape) => owners.push((slot.owned(shape), slot.clone())),
                Form::Owners(_) => self.make_counted(
                    &slot,
                    "it owns memory of several types, and its struct is copied",
                ),
                _ => {}
            }
            let value = self.state.slots.get(&slot);
            found.push((slot, value));
        }
        for (memory, _) in &owners {
            found.append(&mut self.state.slots.within(memory));
        }
        for (slot, mut value) in found {
            if owners.iter().any(|(memory, _)| value.points_into(memory)) {
                value = value.rebased(source, at);
            }
            slots.extend(slot.rebase(source, at).map(|slot| (slot, value)));
        }
        for (memory, slot) in owners {
            self.forbid_move(&memory, self.pointed_at.len());
            self.vacate(&memory);
            self.state.slots.set(slot, Value::Lost);
        }
    }

    pub(super) fn assign_composite(&mut self, place: &'a Place, expr: &'a Expr) {
        let composite = match (&expr.kind, &place.kind) {
            (ExprKind::Call(..), &PlaceKind::Local(local)) => {
                self.call(expr, Some(local));
                self.take_result(&expr.ty)
            }
            _ => {
                let content = match self.site(place) {
                    Site::At(target) if place.ty.innermost().is_pointer() => {
                        self.form(&target.location.innermost())
                    }
                    _ => Form::Counted,
                };
                self.composite(expr, 0, &content)
            }
        };
        match self.accessed(place) {
            Site::At(target) => self.install(composite, &target.location),
            Site::Counted => self.make_fields_counted(&place.ty),
            _ => {}
        }
    }

    /// A call leaves a struct's pointers in the state, under `Object::Result`.
    fn take_result(&mut self, ty: &Type) -> Composite {
        let at = Location::of(Object::Result, ty);
        let mut inside = Vec::new();
        self.slots_of(&at, &mut inside);
        let mut slots = Vec::new();
        for slot in inside {
            let value = self.state.slots.get(&slot);
            slots.push((slot, value));
        }
        slots.append(&mut self.state.slots.within(&at));
        self.state.slots.clear_within(&at);
        Composite { at, slots }
    }

    /// If it cannot, the slot moves to a form that can.
    pub(super) fn can_hold(&mut self, slot: &Location, value: &Value) -> bool {
        match value {
            Value::Counted => self.make_counted(slot, "it is given a counted pointer"),
            Value::Either(_) if self.form(slot) != Form::Choice => {
                drop(self.widen(&Site::At(Target::start(slot.clone()))))
            }
            _ => return true,
        }
        false
    }

    pub(super) fn install(&mut self, mut composite: Composite, destination: &Location) {
        self.write(destination);
        for (slot, form) in self.slot_forms(destination) {
            for shape in form.boxes() {
                let memory = slot.owned(shape.clone());
                self.vacate(&memory);
                self.state.slots.set(slot.clone(), Value::Null);
                for (_, value) in &mut composite.slots {
                    if value.points_into(&memory) {
                        *value = Value::Lost;
                    }
                }
            }
        }
        for (slot, value) in composite.settled(destination) {
            if !self.can_hold(&slot, &value) {
                continue;
            }
            if destination.levels() == 0 {
                self.state.slots.set(slot, value);
            } else {
                self.state.slots.update(slot, value);
            }
        }
        self.state.relocate(&composite.at, destination, true);
    }
}

impl Composite {
    /// One value for each slot, as they are once the composite is at `destination`.
    pub fn settled(&self, destination: &Location) -> BTreeMap<Location, Value> {
        let mut settled: BTreeMap<Location, Value> = BTreeMap::new();
        for (slot, value) in &self.slots {
            let value = value.clone().rebased(&self.at, destination);
            if let Some(slot) = slot.rebase(&self.at, destination) {
                let known = settled.entry(slot).or_insert(value.clone());
                *known = known.join(&value);
            }
        }
        settled
    }
}
