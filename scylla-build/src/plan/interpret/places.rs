//! Where each C place is, and what reading and writing it does.

use super::*;
use crate::analysis::{FieldId, Uses};

impl<'a> Interpreter<'_, 'a> {
    /// A local that no pointer can reach and that holds none needs no facts, unless an array in
    /// it is indexed past its length.
    pub(super) fn is_plain_variable(&self, place: &Place) -> bool {
        matches!(place.kind, PlaceKind::Local(local)
            if !self.addressed[local.index()] && !self.program.holds_pointer(&place.ty)
                && !self.locals.is_counted(Object::Local(local)))
    }

    pub(super) fn local_site(&self, local: LocalId) -> Site {
        let ty = &self.function.local(local).ty;
        if ty.is_pointer() && !self.addressed[local.index()] {
            Site::Variable(local)
        } else {
            self.object_site(Object::Local(local), ty)
        }
    }

    fn object_site(&self, object: Object, ty: &Type) -> Site {
        match self.locals.is_counted(object) || self.planner.forms.is_counted(object) {
            true => Site::Counted,
            false => Site::At(Target::start(Location::of(object, ty))),
        }
    }

    /// The site of a place that is read or written.
    pub(super) fn accessed(&mut self, place: &'a Place) -> Site {
        let mut site = self.site(place);
        if let PlaceKind::Deref(pointer) = &place.base().kind {
            let is_start_or_null = self.is_start_or_null(pointer);
            self.learn_not_null(pointer);
            if is_start_or_null && !place.contains_call() {
                site = self.site(place);
            }
        }
        self.each_site(site, &mut |this, target| {
            let (location, size) = (&target.location, |ty| this.program.size_of(ty));
            let fits = location.level().is_some() || size(location.ty()) == size(&place.ty);
            if *location.ty() == place.ty || place.ty.is_number() && fits {
                return Site::At(target);
            }
            this.demote(
                location,
                "it is read or written at a type that it does not have",
            );
            Site::Counted
        })
    }

    /// Whether a pointer's offset would only say if it is null, in memory whose `Option` nearly
    /// always says that too. Following it then leaves the offset out.
    fn is_start_or_null(&self, pointer: &Expr) -> bool {
        match &pointer.kind {
            ExprKind::Cast(inner) | ExprKind::Offset(inner, ..) => self.is_start_or_null(inner),
            _ => matches!(self.facts.values.get(pointer), Some(Value::At(target))
            if target.marked && target.position == Position::START
                && target.location.levels() > 0
                && target.location.innermost_optional().is_some()),
        }
    }

    pub(super) fn site(&mut self, place: &'a Place) -> Site {
        let site = match &place.kind {
            PlaceKind::Local(local) => self.local_site(*local),
            PlaceKind::Global(global) => self.object_site(Object::Global(*global), &place.ty),
            PlaceKind::String(string) => self.object_site(Object::String(*string), &place.ty),
            PlaceKind::Deref(pointer) => {
                let site = Site::behind(self.pointer(pointer));
                self.each_site(site, &mut |this, target| this.follow(target, &place.ty))
            }
            PlaceKind::Field(base, _) => match (self.site(base), FieldId::at(place)) {
                (site, Some(field)) => {
                    self.each_site(site, &mut |this, target| this.field(target, field))
                }
                (site, None) => site,
            },
            PlaceKind::Index(array, index) => {
                self.evaluate(index);
                let (site, index) = (self.site(array), self.constant(index));
                self.each_site(site, &mut |this, target| {
                    this.element(target, array, place, index)
                })
            }
        };
        self.facts.sites.set(place, site.clone());
        site
    }

    fn follow(&mut self, mut target: Target, ty: &Type) -> Site {
        let stored = target.location.ty();
        if stored != ty && (!stored.is_number() || self.program.holds_pointer(ty)) {
            self.demote(
                &target.location,
                "it is used at a type that it does not have",
            );
            return Site::Counted;
        }
        self.touch(&target.location);
        target.position = target.position.min(Position::Forward);
        Site::At(target.not_null())
    }

    fn field(&mut self, mut target: Target, field: FieldId) -> Site {
        if *target.location.ty() == Type::Record(field.record) {
            target.location = target.location.field(field, self.program);
            return Site::At(target);
        }
        let Field { offset, ty, .. } = field.of(self.program);
        let target = self.fit(target, self.program.size_of(ty));
        self.advance(target, *offset, Some(1))
            .map_or(Site::Counted, Site::At)
    }

    fn element(
        &mut self,
        mut target: Target,
        array: &Place,
        place: &Place,
        index: Option<i128>,
    ) -> Site {
        let exact = target
            .location
            .element()
            .filter(|_| *target.location.ty() == array.ty);
        let Some(element) = exact else {
            let size = self.program.size_of(&place.ty);
            return self
                .advance(target, size, index)
                .map_or(Site::Counted, Site::At);
        };
        if self.is_flexible(&target.location) {
            self.demote(
                &target.location,
                "an array extends past the end of its struct",
            );
            return Site::Counted;
        }
        target.position = target
            .position
            .scaled(element.level().unwrap_or(1))
            .moved(index);
        target.location = element;
        Site::At(target)
    }

    /// Before C99, a last member of length 1 was how to write a flexible one.
    fn is_flexible(&self, array: &Location) -> bool {
        match (array.ty(), array.step()) {
            (Type::Array(_, 0), _) => true,
            (Type::Array(element, 1), Step::Field(_)) => {
                let is_variable = matches!(array.object(), Object::Local(_) | Object::Global(_))
                    && array.innermost_owned().is_none();
                // A struct of nothing but one wider element only wraps it.
                let mut last_fields = array.ancestors().map_while(|it| match it.step() {
                    Step::Field(FieldId { record, index }) => {
                        Some(index).filter(|it| it + 1 == self.program.record(record).fields.len())
                    }
                    _ => None,
                });
                let is_text = self.program.size_of(element) == 1;
                last_fields.any(|index| index > 0 || is_text) && !is_variable
            }
            _ => false,
        }
    }

    /// Notes that the generated code will name `location`.
    pub(super) fn touch(&mut self, location: &Location) {
        if self.key.is_home(location.object()) && !self.state.filled.contains(location.top()) {
            self.facts.refilled.insert(location.top().clone());
        }
    }

    pub(super) fn write(&mut self, location: &Location) {
        match location.object() {
            Object::Root(index) => drop(self.summary.written.insert(index)),
            object @ (Object::Global(_) | Object::String(_)) => self.count(object, "it is written"),
            _ => {}
        }
    }

    pub(super) fn load(&mut self, site: &Site) -> Value {
        match site {
            Site::Variable(local) if self.locals.slot(*local) == Form::Counted => Value::Counted,
            Site::Variable(local) => self
                .state
                .locals
                .get(local)
                .cloned()
                .map_or(Value::Null, Value::untagged),
            Site::Counted | Site::Either(_) => Value::Counted,
            Site::Nowhere => Value::Null,
            Site::At(Target { location: slot, .. }) => match self.usable_form(slot) {
                Form::Counted => Value::Counted,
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

    /// One path cannot name the memory of every `Box` in an array.
    pub(super) fn usable_form(&mut self, slot: &Location) -> Form {
        match self.form(slot) {
            Form::Owners(_) if slot.parent().is_none() => {
                self.make_counted(
                    slot,
                    "it owns memory of several types, and its address is taken",
                );
                Form::Counted
            }
            form if form.is_owner() && slot.levels() > 0 => {
                self.make_counted(slot, "it owns memory from inside an array");
                Form::Counted
            }
            form => form,
        }
    }

    /// A field that does move would start out exact too, and double the variants that reach it.
    fn staying(&self, slot: &Location, mut value: Value) -> Value {
        if let (Step::Field(field), Value::At(target)) = (slot.step(), &mut value) {
            target.stays = target.position == Position::START
                && !self
                    .analysis
                    .uses(&Holder::Field(field))
                    .any(Uses::DISPLACED);
        }
        value
    }

    /// `source` is the node that the value comes from.
    pub(super) fn store(&mut self, site: Site, value: Value, source: Chooser) {
        let form = match &site {
            Site::Variable(local) => self.locals.slot(*local),
            Site::At(slot) => {
                self.write(&slot.location);
                self.usable_form(&slot.location)
            }
            Site::Counted | Site::Either(_) => Form::Counted,
            Site::Nowhere => return,
        };
        let value = match (&form, value) {
            (Form::Counted, value) => {
                return self
                    .demote_value(&value, "its address is kept with pointers to other objects");
            }
            (Form::Choice, value) => self.tagged(value, source),
            (_, Value::Either(_)) => return drop(self.widen(&site)),
            (_, value) => value,
        };
        match (site, form) {
            (Site::Variable(local), _) if value == Value::Counted => {
                self.make_variable_counted(local, "it is given a counted pointer")
            }
            (Site::Variable(local), _) => drop(self.state.locals.insert(local, value)),
            (Site::At(slot), _) if value == Value::Counted => {
                self.make_counted(&slot.location, "it is given a counted pointer")
            }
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
}
