//! Where the pointer that an expression gives comes from, and what the expression does to others.

use super::is_raw;
use super::{Builder, Derivation, Holder, Origin};
use crate::analysis::{FieldId, Uses};
use crate::minic::*;

impl Builder<'_> {
    /// The pointer that the place is reached through, and the place's own node if it has one.
    pub(super) fn place(&mut self, place: &Place) -> (Option<Origin>, Option<usize>) {
        let whole = |node| Origin {
            node,
            derivation: Derivation::Copied,
        };
        match &place.kind {
            PlaceKind::Local(local) => {
                let holder = Holder::Local(self.function, *local);
                (None, self.slot(holder, &place.ty))
            }
            PlaceKind::Global(global) => {
                let address = self.node(Holder::AddressOf(*global), &Type::Void);
                let slot = self.slot(Holder::Global(*global), &place.ty);
                (Some(whole(address)), slot)
            }
            PlaceKind::String(_) => (None, None),
            PlaceKind::Deref(pointer) => {
                let origin = self.expression(pointer);
                self.mark(origin, Uses::FOLLOWED);
                (origin, origin.and_then(|it| self.content(it.node)))
            }
            PlaceKind::Field(base, _) => {
                let slot =
                    FieldId::at(place).and_then(|it| self.slot(Holder::Field(it), &place.ty));
                (weaken(self.place(base).0, Derivation::Interior), slot)
            }
            PlaceKind::Index(array, index) => {
                self.expression(index);
                let (base, slot) = self.place(array);
                // A row is walked past its end as often as an array is.
                (weaken(base, Derivation::Moved), slot)
            }
        }
    }

    pub(super) fn expression(&mut self, expr: &Expr) -> Option<Origin> {
        let held = |node, derivation| Origin { node, derivation };
        match &expr.kind {
            ExprKind::Read(place) => {
                let derivation = match place.kind {
                    PlaceKind::Local(_) => Derivation::Copied,
                    _ => Derivation::Stored,
                };
                let (base, slot) = self.place(place);
                // A cast that is followed at once is how a union's member is read.
                if let (Some(base), PlaceKind::Deref(pointer)) = (base, &place.kind)
                    && place.ty.is_number()
                    && !matches!(pointer.kind, ExprKind::Cast(_))
                {
                    self.graph.seeds[base.node] |= Uses::READ_AS_NUMBERS;
                }
                slot.map(|node| held(node, derivation))
            }
            ExprKind::AddressOf(place) => {
                let (base, slot) = self.place(place);
                if slot.is_none() && base.is_some() {
                    return base;
                }
                let address = self.anonymous(&expr.ty);
                if let Some(base) = base {
                    self.edge(base.node, address, Derivation::Interior);
                }
                if let (Some(slot), Some(content)) = (slot, self.content(address)) {
                    self.unite(slot, content);
                }
                Some(held(address, Derivation::Copied))
            }
            ExprKind::Cast(operand) if expr.ty.is_pointer() => self.cast(operand, &expr.ty),
            ExprKind::Offset(pointer, direction, count) => self.offset(pointer, *direction, count),
            ExprKind::Compare(_, left, right) | ExprKind::Difference(left, right) => {
                let uses = match right.kind {
                    ExprKind::Zero => Uses::NULL_MATTERS | Uses::OPTIONAL,
                    _ if matches!(expr.kind, ExprKind::Difference(..)) && is_raw(&left.ty) => {
                        Uses::NULL_MATTERS | Uses::COMPARED | Uses::MEASURED
                    }
                    _ => Uses::NULL_MATTERS | Uses::COMPARED,
                };
                for side in [left, right] {
                    let origin = self.expression(side);
                    self.mark(origin, uses);
                }
                None
            }
            ExprKind::Address(pointer) => {
                let origin = self.expression(pointer);
                self.mark(origin, Uses::NULL_MATTERS | Uses::ADDRESSED);
                if self
                    .points_to
                    .is_some_and(|it| it.may_smuggle_pointer(expr))
                {
                    self.expose(origin, pointer.ty.pointee_or_self());
                }
                if self.addresses.are_subtracted {
                    self.mark(origin, Uses::MEASURED);
                }
                if self.stores_addresses() {
                    self.mark(origin, Uses::IDENTIFIED);
                }
                None
            }
            ExprKind::FromAddress(number) => {
                self.expression(number);
                let node = self.anonymous(&expr.ty);
                self.graph.seeds[node] |= Uses::NOT_STATIC | Uses::DISPLACED | Uses::GIVEN_NULL;
                Some(held(node, Derivation::Copied))
            }
            ExprKind::Call(callee, arguments) => {
                let parameters = self.program.function(*callee).parameters();
                for (index, argument) in arguments.iter().enumerate() {
                    let holder = Holder::Local(*callee, LocalId(index as u32));
                    let slot = self.slot(holder, &parameters[index].ty);
                    self.store(slot, argument, Derivation::Copied);
                }
                let result = self.slot(Holder::Result(*callee), &expr.ty);
                result.map(|node| held(node, Derivation::Copied))
            }
            ExprKind::Memory(MemoryOp::External(index), operands) => {
                self.external(&self.program.externals.operations[*index], operands);
                None
            }
            ExprKind::Memory(op, arguments) => {
                self.memory(*op, arguments);
                None
            }
            ExprKind::Aggregate(_) => self.store(None, expr, Derivation::Stored),
            _ => {
                expr.children(&mut |child| {
                    self.expression(child);
                });
                None
            }
        }
    }

    fn offset(&mut self, pointer: &Expr, direction: Direction, count: &Expr) -> Option<Origin> {
        self.expression(count);
        let origin = self.expression(pointer);
        let constant = constant_value(self.program, count);
        let of_record = matches!(pointer.ty.pointee(), Some(Type::Record(_)));
        if constant == Some(0) {
            self.mark(origin.filter(|_| !of_record), Uses::SUBSCRIPTED);
            return origin;
        }
        self.mark(origin, Uses::INDEXED);
        let may_be_negative = constant.map_or(count.ty == Type::ISIZE, |count| count < 0);
        if direction == Direction::Backward || may_be_negative {
            self.mark(origin, Uses::REWOUND | Uses::STEPPED_BACK);
        }
        weaken(origin, Derivation::Moved)
    }

    fn cast(&mut self, operand: &Expr, ty: &Type) -> Option<Origin> {
        let origin = self.expression(operand)?;
        let (from, to) = (operand.ty.pointee()?, ty.pointee()?);
        if *from == Type::Void && origin.derivation != Derivation::Interior {
            self.graph.views.push((origin.node, to.clone()));
        }
        if from.is_number() && self.program.size_of(to) > self.program.size_of(from) {
            self.mark(Some(origin), Uses::INDEXED);
        }
        let converted = self.anonymous(ty);
        // A struct that is never completed only disguises another, as `void` does.
        let is_disguise = |ty: &Type| {
            *ty == Type::Void
                || matches!(*ty, Type::Record(it) if self.program.record(it).fields.is_empty())
        };
        let label = match from {
            // Indexing the parts of an object does not make the object an array.
            Type::Record(_) if !is_disguise(from) && !is_disguise(to) => {
                origin.derivation.max(Derivation::Converted)
            }
            _ => origin.derivation,
        };
        self.edge(origin.node, converted, label);
        if self.program.holds_pointer(from) {
            self.erase(converted, from);
        }
        self.lose_track(origin.node);
        self.lose_track(converted);
        Some(Origin {
            node: converted,
            derivation: Derivation::Copied,
        })
    }

    /// A global may start as an address in a program that has no function.
    fn stores_addresses(&self) -> bool {
        self.addresses.are_stored.get(self.function.index()) == Some(&true)
    }

    /// The pointer comes back from a number, where the graph cannot follow it.
    fn expose(&mut self, origin: Option<Origin>, pointee: &Type) {
        self.graph.stores_exposed |= self.stores_addresses();
        self.mark(origin, Uses::WRITTEN | Uses::FOLLOWED | Uses::COMPARED);
        // Arithmetic on the address of a struct tags it, or finds a member.
        if !matches!(pointee, Type::Record(_)) {
            self.mark(origin, Uses::INDEXED);
        }
        if let Some(origin) = origin {
            self.lose_track(origin.node);
        }
    }

    /// The pointers that `node` points at are also reached in ways that the graph does not show.
    pub(super) fn lose_track(&mut self, node: usize) {
        self.lose_track_to(Uses::WRITTEN, node);
    }

    pub(super) fn lose_track_to(&mut self, writer: Uses, node: usize) {
        if let Some(content) = self.content(node) {
            self.graph.seeds[content] |=
                writer | Uses::NULL_MATTERS | Uses::INDEXED | Uses::FOLLOWED | Uses::NOT_STATIC;
        }
    }

    fn erase(&mut self, node: usize, pointee: &Type) {
        self.graph.seeds[node] |= Uses::SHOWS_POINTERS;
        self.graph.erasures.push((node, pointee.clone()));
    }

    /// A node for an operand that is read as bytes, which tells whether those may be of pointers.
    fn bytes_of(&mut self, origin: Option<Origin>, pointee: &Type) -> usize {
        let bytes = self.anonymous(&Type::pointer_to(Type::Void));
        match origin {
            _ if self.program.holds_pointer(pointee) => self.erase(bytes, pointee),
            Some(origin) => self.edge(origin.node, bytes, origin.derivation),
            None => {}
        }
        bytes
    }

    fn memory(&mut self, op: MemoryOp, arguments: &[Expr]) {
        let size = arguments
            .last()
            .and_then(|size| constant_value(self.program, size));
        for (index, argument) in arguments.iter().enumerate() {
            let argument = argument.without_void_casts();
            let origin = self.expression(argument);
            let Some(pointee) = argument.ty.pointee() else {
                continue;
            };
            let one_object = size == Some(self.program.size_of(pointee).into());
            let mut uses = match op {
                MemoryOp::Free => Uses::FREED,
                MemoryOp::Reallocate(_) => Uses::FREED | Uses::RESIZED | Uses::INDEXED,
                MemoryOp::Observe => Uses::OBSERVED,
                _ if one_object => Uses::NONE,
                _ => Uses::INDEXED,
            };
            uses |= Uses::FOLLOWED;
            if op == MemoryOp::Compare {
                let bytes = self.bytes_of(origin, pointee);
                self.graph.read_in_bulk.push(bytes);
            } else if op == MemoryOp::Copy && index > 0 {
                let source = self.bytes_of(origin, pointee);
                if is_raw(&argument.ty) || is_raw(&arguments[0].without_void_casts().ty) {
                    self.graph.read_in_bulk.push(source);
                }
            }
            if matches!(op, MemoryOp::Copy | MemoryOp::Fill) {
                if index == 0 {
                    uses |= Uses::WRITTEN;
                }
                if let Some(origin) = origin {
                    self.lose_track(origin.node);
                }
            }
            self.mark(origin, uses);
        }
    }
}

fn weaken(origin: Option<Origin>, by: Derivation) -> Option<Origin> {
    origin.map(|origin| Origin {
        derivation: origin.derivation.max(by),
        ..origin
    })
}
