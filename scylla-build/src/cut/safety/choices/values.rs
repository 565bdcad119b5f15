//! Expressions, and the memory that they reach.

use super::state::{Step, path};
use super::sway::{Input, Memory, Slot, Sway, is_unsigned};
use super::{Run, overrun};
use crate::clang::ast::*;
use crate::cut::reading::syntax::{constant, field_of, size_of};
use crate::minic::{BinaryOp, IntType, UnaryOp};

impl Run<'_, '_> {
    pub(super) fn value(&mut self, value: &Expr) -> Sway {
        let ast = self.search.dossier.ast;
        match &value.kind {
            ExprKind::Int(number, _) => Sway::constant(*number),
            ExprKind::Named(_, operand) => match constant(ast, value) {
                Some(number) => Sway::constant(number),
                None => self.value(operand),
            },
            ExprKind::String(_) | ExprKind::CompoundLiteral(_) => {
                let address = self.address(value);
                if value.ty.is_array() {
                    address
                } else {
                    Sway::default()
                }
            }
            ExprKind::Variable(_)
            | ExprKind::Global(_)
            | ExprKind::Member(..)
            | ExprKind::Index(..)
            | ExprKind::Deref(_) => match value.ty.is_array() {
                true => self.array(value),
                false => {
                    let address = self.accessed(value);
                    self.load(value, &address)
                }
            },
            ExprKind::AddressOf(place) => self.escaping_address(place),
            ExprKind::Cast { operand, .. } => {
                let converted = self.value(operand);
                match (operand.ty.element(), value.ty.element()) {
                    (Some(_), None) => Sway::default(),
                    _ => converted.converted(ast, &value.ty),
                }
            }
            ExprKind::Unary(op, operand) => {
                let negated = self.value(operand).negated();
                match op {
                    UnaryOp::Negate(_) => negated,
                    UnaryOp::Not => negated.plus(&Sway::constant(-1)),
                }
                .converted(ast, &value.ty)
            }
            ExprKind::Binary(op, left, right) => {
                let operands = [left, right].map(|it| (&**it, self.value(it)));
                self.operate(*op, operands, &value.ty)
            }
            ExprKind::Assign(assignment) => self.assign(assignment),
            ExprKind::Comma(first, second) => {
                self.value(first);
                self.value(second)
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                let (tested, [no, yes]) = self.fork(condition);
                self.state = yes;
                let first = then.as_ref().map_or(tested, |it| self.value(it));
                let after_first = std::mem::replace(&mut self.state, no);
                let second = self.value(otherwise);
                self.state.join(&after_first);
                first.join(&second)
            }
            ExprKind::Logical(..) | ExprKind::Call(..) => {
                let (result, [no, yes]) = self.fork(value);
                self.state = yes;
                self.state.join(&no);
                result
            }
            ExprKind::List(items) => self.list(items, &value.ty),
            ExprKind::Statements(block) => {
                self.stmt(block);
                std::mem::take(&mut self.latest)
            }
            _ => {
                value.operands(&mut |it| _ = self.value(it));
                Sway::default()
            }
        }
    }

    fn operate(&self, op: BinaryOp, [left, right]: [(&Expr, Sway); 2], ty: &CType) -> Sway {
        let ast = self.search.dossier.ast;
        let is_symmetric = matches!(op, BinaryOp::Add(_) | BinaryOp::Multiply(_) | BinaryOp::And);
        let goes_second = |it: &Expr| it.ty.element().is_none() && constant(ast, it).is_some();
        let [(left, first), (right, second)] =
            match is_symmetric && (right.0.ty.element().is_some() || goes_second(left.0)) {
                true => [right, left],
                false => [left, right],
            };
        match (left.ty.element(), right.ty.element()) {
            (Some(_), Some(_)) => Sway::number(first.up, first.down).plus(&second.negated()),
            (Some(element), None) => {
                let sign = if matches!(op, BinaryOp::Subtract(_)) {
                    -1
                } else {
                    1
                };
                first.plus(&second.times(sign * self.size(element)))
            }
            _ => {
                // The result may seem to go beyond its type, but not what is worked out from it.
                let first = match op {
                    BinaryOp::ShiftRight | BinaryOp::Divide => first.converted(ast, &left.ty),
                    _ => first,
                };
                first.operate(op, &second, constant(ast, right), !is_unsigned(ast, ty))
            }
        }
    }

    pub(super) fn size(&self, ty: &CType) -> i128 {
        size_of(self.search.dossier.ast, ty).map_or(1, i128::from)
    }

    fn object(&self, ty: &CType, filled_by: &Memory) -> Sway {
        let dossier = self.search.dossier;
        let bytes = size_of(dossier.ast, ty).filter(|_| dossier.has_fixed_size(ty));
        Sway::start_of(Memory {
            bytes: bytes.map(i128::from),
            filled_by: filled_by.filled_by,
            is_lent: filled_by.is_lent,
            ..Memory::default()
        })
    }

    fn address(&mut self, place: &Expr) -> Sway {
        match &place.kind {
            ExprKind::Variable(variable) => {
                let held = self
                    .state
                    .get(&[Step::Variable(*variable)])
                    .unwrap_or_default();
                match place.ty {
                    CType::Pointer(_) => self.object(&place.ty, &Memory::default()),
                    // Its length was noted where it was declared.
                    CType::VariableArray(..) => held,
                    _ => self.object(&place.ty, &held.memory),
                }
            }
            ExprKind::Global(_) => self.object(&place.ty, &Memory::default()),
            ExprKind::String(units) => {
                let bytes = (units.len() as i128 + 1) * self.size(place.ty.leaf());
                Sway::start_of(Memory {
                    bytes: Some(bytes),
                    ..Memory::default()
                })
            }
            ExprKind::CompoundLiteral(list) => {
                self.value(list);
                self.object(&place.ty, &Memory::default())
            }
            ExprKind::Deref(pointer) => self.value(pointer),
            ExprKind::Index(array, index) => {
                let array = self.value(array);
                array.plus(&self.value(index).times(self.size(&place.ty)))
            }
            ExprKind::Member(base, _) => {
                let (whole, ty) = match base.ty.element() {
                    Some(record) => (self.value(base), record),
                    None => (self.address(base), &base.ty),
                };
                let stray = overrun(&whole, &Sway::constant(self.size(ty)));
                self.rely_on(stray);
                let is_flexible =
                    place.ty.is_array() && !self.search.dossier.has_fixed_size(&place.ty);
                match stray {
                    Some(_) => whole,
                    None if is_flexible => Sway::start_of(Memory {
                        bytes: None,
                        is_checked: false,
                        ..whole.memory
                    }),
                    None => self.object(&place.ty, &whole.memory),
                }
            }
            _ => Sway::start_of(self.value(place).memory),
        }
    }

    /// All the numbers in an array are one slot.
    fn array(&mut self, place: &Expr) -> Sway {
        let mut address = self.address(place);
        if let Some(slot) = self.home(place).filter(|_| place.ty.leaf().is_number()) {
            address.memory.variable = Some((slot, Box::default()));
        }
        address
    }

    fn home(&self, place: &Expr) -> Option<Slot> {
        match place.kind {
            ExprKind::Variable(variable) => Some(Slot::Variable(self.function, variable)),
            _ => self.slot(place),
        }
    }

    /// A number goes with its address, and whatever is stored through that comes back.
    fn escaping_address(&mut self, place: &Expr) -> Sway {
        let mut address = self.address(place);
        if let Some(slot) = self.home(place).filter(|_| place.ty.is_number()) {
            let held = self.load(place, &address);
            if let Some(path) = path(self.search.dossier.ast, place) {
                self.state.refine(path, held.join(&self.search.load(slot)));
            }
            address.memory.variable = Some((slot, Box::new(held.outline(false))));
        }
        address
    }

    fn accessed(&mut self, place: &Expr) -> Sway {
        if let ExprKind::Variable(_) = place.kind {
            return Sway::default();
        }
        let address = self.address(place);
        self.rely_on(overrun(&address, &Sway::constant(self.size(&place.ty))));
        address
    }

    fn slot(&self, place: &Expr) -> Option<Slot> {
        match &place.kind {
            ExprKind::Global(global) => Some(Slot::Global(*global)),
            ExprKind::Member(base, name) => {
                field_of(self.search.dossier.ast, base, name).map(Slot::Field)
            }
            _ => None,
        }
    }

    fn load(&self, place: &Expr, address: &Sway) -> Sway {
        let ast = self.search.dossier.ast;
        if let Some(known) = path(ast, place).and_then(|it| self.state.get(&it)) {
            return known;
        }
        match address.memory.filled_by {
            // Rust would know that it points at something. To C it is any number.
            Some(parameter) if self.is_c && place.ty.is_data_pointer() => Sway::any(
                ast,
                &CType::Int(IntType::Usize),
                Input::Content(parameter, None),
            ),
            _ => self.search.content(address, self.slot(place), &place.ty),
        }
    }

    fn assign(&mut self, assignment: &Assignment) -> Sway {
        let Assignment { target, value, .. } = assignment;
        let mut new = self.value(value);
        let address = self.accessed(target);
        let Some(op) = assignment.operator else {
            self.store(target, &address, &new);
            return new;
        };
        let old = self.load(target, &address);
        new = self.operate(op, [(target, old.clone()), (value, new)], &target.ty);
        if self.size(&target.ty) < 4 {
            new = new.converted(self.search.dossier.ast, &target.ty);
        }
        self.store(target, &address, &new);
        if assignment.gives_old_value { old } else { new }
    }

    pub(super) fn store(&mut self, target: &Expr, address: &Sway, value: &Sway) {
        let memory = &address.memory;
        let slot = self
            .slot(target)
            .or(memory.variable.as_ref().map(|it| it.0));
        // The caller's memory may hold anything as it is.
        if let Some(slot) = slot.filter(|_| !memory.is_lent && self.state.is_reached) {
            self.search.store(slot, value);
        }
        if let ExprKind::Variable(variable) = target.kind {
            self.assigned.insert(variable);
        }
        if let Some(path) = path(self.search.dossier.ast, target) {
            self.state.forget(&path);
            if !matches!(target.kind, ExprKind::Index(..)) || memory.filled_by.is_some() {
                self.state.refine(path, value.clone());
            }
        }
    }

    /// Gives all the numbers of an array. Fields are followed only while no braces are left out.
    fn list(&mut self, items: &[Initialiser], ty: &CType) -> Sway {
        let ast = self.search.dossier.ast;
        let (mut index, mut elements) = (0, Sway::default());
        for Initialiser {
            designators,
            value: item,
        } in items
        {
            let value = self.value(item);
            let &CType::Record(record) = ty else {
                elements = elements.join(&value.converted(ast, ty.leaf()));
                continue;
            };
            let fields = &ast.records[record].fields;
            if let [Designator::Field(name), ..] = &designators[..] {
                index = (fields.iter().position(|it| it.declaration.name == *name))
                    .unwrap_or(fields.len());
            }
            if let Some(field) = fields.get(index) {
                self.search.store(
                    Slot::Field((record, index)),
                    &value.converted(ast, &field.ty),
                );
            }
            index += 1;
        }
        elements
    }
}

impl super::Search<'_> {
    /// What may be loaded from an address, which is that of `slot` if there is one.
    pub(super) fn content(&self, address: &Sway, slot: Option<Slot>, ty: &CType) -> Sway {
        let field = match slot {
            Some(Slot::Field(field)) => Some(field),
            _ => None,
        };
        match (address.memory.filled_by, slot, &address.memory.variable) {
            (Some(parameter), ..) => {
                Sway::any(self.dossier.ast, ty, Input::Content(parameter, field))
            }
            (_, Some(slot), _) => self.load(slot),
            (_, _, Some((slot, held))) => {
                held.join(&self.load(*slot)).converted(self.dossier.ast, ty)
            }
            _ => Sway::default(),
        }
    }
}
