//! Values and places.

use super::Interpreter;
use crate::analysis::FieldId;
use crate::minic::*;
use crate::plan::interpret::store::Composite;
use crate::plan::interpret::{layout, paths};
use crate::plan::{Chooser, Displacement, Form, Location, Object, Reason, Site, Value};

impl Interpreter<'_> {
    /// Runs an expression for its effects and its facts.
    pub fn evaluate(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Constant(_) => {}
            ExprKind::Call(..) => drop(self.call(expr, None)),
            ExprKind::Memory(op, arguments) => self.memory(*op, arguments),
            _ if expr.ty.is_pointer() => drop(self.pointer(expr)),
            ExprKind::Read(place) => {
                if !self.is_plain_variable(place) {
                    self.accessed(place);
                }
            }
            ExprKind::Compare(_, left, _) if left.ty.is_pointer() => self.either_way(expr),
            ExprKind::Logical(..) => self.either_way(expr),
            ExprKind::Conditional(condition, then, otherwise) => {
                self.conditional(condition, then, otherwise)
            }
            ExprKind::Address(pointer) if self.may_come_back(expr) => {
                let pointer = self.pointer(pointer);
                (self.store.demoter).demote_targets(&pointer, Reason::AddressComesBack);
            }
            ExprKind::Address(pointer) if self.premises.program.sees_heap_alignment => {
                let pointer = self.pointer(pointer);
                self.store
                    .demoter
                    .demote_targets(&pointer, Reason::MayNeedAlignment);
            }
            ExprKind::Address(pointer) => {
                for target in self.pointer(pointer).targets() {
                    layout::show_address(
                        &mut self.store.demoter,
                        &mut self.shown,
                        &target.location,
                    );
                }
            }
            // Any real address will do for a test of alignment.
            ExprKind::Binary(BinaryOp::And | BinaryOp::Remainder, address, mask)
                if !self.premises.program.sees_heap_alignment
                    && let Some((number, pointer)) = as_address(address)
                    && (self.is_low_bits(mask) || !self.may_come_back(number)) =>
            {
                self.pointer(pointer);
                self.evaluate(mask);
            }
            ExprKind::Difference(left, right) => {
                let sides = [self.pointer(left), self.pointer(right)];
                let unit = left.ty.pointee_or_self();
                layout::measure(
                    &mut self.store.demoter,
                    &sides,
                    layout::Measure::Distance(unit),
                );
            }
            _ => expr.children(&mut |child| self.evaluate(child)),
        }
    }

    fn may_come_back(&self, address: &Expr) -> bool {
        (self.premises.analysis.points_to).may_smuggle_pointer(address)
    }

    /// Whether a mask or a divisor leaves too little of an address to find its object by.
    fn is_low_bits(&self, mask: &Expr) -> bool {
        matches!(self.premises.constant(mask), Some(0..=4096))
    }

    /// Never `Lost`.
    pub fn pointer(&mut self, expr: &Expr) -> Value {
        let pointee = expr.ty.pointee().unwrap_or(&Type::Void);
        let value = match &expr.kind {
            ExprKind::Read(place) => {
                let site = self.accessed(place);
                match self.store.load(&site) {
                    Value::Lost => self.store.widen(&site),
                    value => value,
                }
            }
            ExprKind::AddressOf(place) => self.site(place).address(),
            ExprKind::Cast(operand) => {
                let value = self.pointer(operand);
                paths::convert(&mut self.store.demoter, value, pointee)
            }
            ExprKind::Offset(pointer, direction, count) => {
                self.evaluate(count);
                let value = self.pointer(pointer);
                paths::offset(&mut self.store.demoter, value, pointee, *direction, count)
            }
            ExprKind::FromAddress(number) => {
                self.evaluate(number);
                Value::InHeap
            }
            _ => Value::Null,
        };
        for target in value.targets() {
            self.store.touch(&target.location);
            self.pointed_at.push(target.location.clone());
        }
        self.facts.values.set(expr, value.clone());
        value
    }

    /// A local that no pointer can reach and that holds none needs no facts, unless an array in
    /// it is indexed past its length.
    pub fn is_plain_variable(&mut self, place: &Place) -> bool {
        matches!(place.kind, PlaceKind::Local(local)
            if !self.premises.is_addressed(local) && !self.premises.program.holds_pointer(&place.ty)
                && !self.store.demoter.is_in_heap(Object::Local(local)))
    }

    /// The site of a place that is read or written.
    pub fn accessed(&mut self, place: &Place) -> Site {
        let mut site = self.site(place);
        if let PlaceKind::Deref(pointer) = &place.base().kind {
            let is_start_or_null = self.is_start_or_null(pointer);
            self.learn_not_null(pointer);
            if is_start_or_null && !place.contains_call() {
                site = self.site(place);
            }
        }
        paths::access(&mut self.store.demoter, site, &place.ty)
    }

    /// Whether a pointer's offset would only say if it is null, in memory whose `Option` nearly
    /// always says that too. Following it then leaves the offset out.
    fn is_start_or_null(&self, pointer: &Expr) -> bool {
        match &pointer.kind {
            ExprKind::Cast(inner) | ExprKind::Offset(inner, ..) => self.is_start_or_null(inner),
            _ => matches!(self.facts.values.get(pointer), Some(Value::At(target))
            if target.marked && target.displacement == Displacement::START
                && target.location.levels() > 0
                && target.location.innermost_optional().is_some()),
        }
    }

    pub fn site(&mut self, place: &Place) -> Site {
        let site = match &place.kind {
            PlaceKind::Local(local) => self.store.local_site(*local),
            PlaceKind::Global(global) => self.store.object_site(Object::Global(*global), &place.ty),
            PlaceKind::String(string) => self.store.object_site(Object::String(*string), &place.ty),
            PlaceKind::Deref(pointer) => {
                let pointer = self.pointer(pointer);
                paths::follow(&mut self.store.demoter, pointer, &place.ty)
            }
            PlaceKind::Field(base, _) => match (self.site(base), FieldId::at(place)) {
                (site, Some(field)) => {
                    let site = paths::field(&mut self.store.demoter, site, field);
                    self.store.reached &= site.is_some();
                    site.unwrap_or(Site::Nowhere)
                }
                (site, None) => site,
            },
            PlaceKind::Index(array, index) => {
                self.evaluate(index);
                let site = self.site(array);
                paths::element(&mut self.store.demoter, site, array, &place.ty, index)
            }
        };
        self.facts.sites.set(place, site.clone());
        site
    }

    /// `number` keeps apart the values that are in flight together. `content` is the form of the
    /// pointers if the value is an array of them.
    pub fn composite(&mut self, expr: &Expr, number: usize, content: &Form) -> Composite {
        let at = Location::of(Object::Argument(number), &expr.ty);
        let mut slots = Vec::new();
        self.gather(expr, &at, content, &mut slots);
        Composite { at, slots }
    }

    fn gather(
        &mut self,
        expr: &Expr,
        at: &Location,
        content: &Form,
        slots: &mut Vec<(Location, Value)>,
    ) {
        if !self.premises.program.holds_pointer(&expr.ty) {
            return self.evaluate(expr);
        }
        if expr.ty.is_pointer() {
            return self.gather_pointer(expr, at, content, slots);
        }
        match (&expr.kind, &expr.ty) {
            (ExprKind::Aggregate(parts), &Type::Record(record)) => {
                for (index, part) in parts.iter().enumerate() {
                    let field = FieldId { record, index };
                    let content = self.store.demoter.field_form(field);
                    self.gather(
                        part,
                        &at.field(field, self.premises.program),
                        &content,
                        slots,
                    );
                }
            }
            (ExprKind::Aggregate(parts), &Type::Array(_, length)) => {
                let element = at.element().unwrap_or_else(|| at.clone());
                for part in parts {
                    self.gather(part, &element, content, slots);
                }
                if (parts.len() as u64) < length {
                    slots.extend(nulls(self.premises.program, &element));
                }
            }
            (ExprKind::Read(place), _) => match self.accessed(place) {
                // An array of pointers has no field to give both sides one form.
                Site::At(source)
                    if expr.ty.innermost().is_pointer() && *content == Form::InHeap =>
                {
                    (self.store.demoter)
                        .demote_slot(&source.location.innermost(), Reason::StructInHeap)
                }
                Site::InHeap if expr.ty.innermost().is_pointer() => {
                    slots.push((at.innermost(), Value::InHeap))
                }
                Site::At(source) => {
                    self.store
                        .gather_from(&source.location, at, slots, &self.pointed_at)
                }
                Site::InHeap => self.store.demoter.demote_fields(&expr.ty),
                _ => {}
            },
            _ => slots.extend(nulls(self.premises.program, at)),
        }
    }

    fn gather_pointer(
        &mut self,
        expr: &Expr,
        at: &Location,
        form: &Form,
        slots: &mut Vec<(Location, Value)>,
    ) {
        match (form, self.pointer(expr)) {
            (Form::InHeap, value) => {
                self.store
                    .demoter
                    .demote_targets(&value, Reason::KeptWithOthers);
            }
            (Form::Owner(_) | Form::Owners(_), Value::Null) => {}
            (Form::Owner(_) | Form::Owners(_), _) => self
                .store
                .demoter
                .demote_slot(at, Reason::OwnerInInitialiser),
            (Form::Choice, value) => slots.push((
                at.clone(),
                self.store.tagged(value, Chooser::Store(expr.id())),
            )),
            (Form::Offset, value) => slots.push((at.clone(), value)),
        }
    }
}

fn nulls(program: &Program, memory: &Location) -> impl Iterator<Item = (Location, Value)> {
    memory
        .slots(program)
        .into_iter()
        .map(|slot| (slot, Value::Null))
}

/// The `Address` that an integer is, and its pointer.
fn as_address(integer: &Expr) -> Option<(&Expr, &Expr)> {
    match &integer.kind {
        ExprKind::Cast(inner) => as_address(inner),
        ExprKind::Address(pointer) => Some((integer, pointer)),
        _ => None,
    }
}
