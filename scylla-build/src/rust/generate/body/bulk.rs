//! `memcpy`, `memset` and `memcmp`, on whole elements where possible and otherwise on bytes.

use super::Body;
use super::places::{copy_into, null_followed, value_behind_null};
use super::runtime::runtime_call;
use crate::minic::{self as c, Literal, MemoryOp, Type};
use crate::plan::{self, Form, Location};
use crate::rust::generate::code::Emit;
use crate::rust::generate::frame::{Offset, Pointer, Position};
use crate::rust::generate::generator::observation;
use crate::rust::generate::heap;
use crate::rust::generate::literals::{from_bytes, integer, literal, reinterpret};
use crate::rust::generate::operators::negated;
use crate::rust::syntax::*;

/// Whether an operation goes by elements or by bytes.
#[derive(Clone, Copy, PartialEq)]
enum Grain {
    Elements,
    Bytes,
}

impl<'a> Body<'_, 'a> {
    /// A pointer argument, down at the elements of whatever array it points at.
    fn operand(&mut self, argument: &'a c::Expr) -> Pointer<'a> {
        match self.pointer(argument.without_void_casts()) {
            Pointer::At(target, position) => {
                let innermost = position.location.innermost();
                Pointer::At(target, position.converted(&innermost, false))
            }
            other => other,
        }
    }

    pub fn memory_statement(&mut self, op: MemoryOp, arguments: &'a [c::Expr]) {
        match (op, arguments) {
            (MemoryOp::Copy, [to, from, size]) => {
                let (to, from) = (self.operand(to), self.operand(from));
                self.unless_empty(&[&to, &from], size, &|this| {
                    this.copy(to.clone(), from.clone(), size)
                });
            }
            (MemoryOp::Fill, [to, byte, size]) => {
                let to = self.operand(to);
                self.unless_empty(&[&to], size, &|this| this.fill(to.clone(), byte, size));
            }
            (MemoryOp::Free | MemoryOp::Reallocate(_), [pointer, rest @ ..]) => {
                for size in rest {
                    self.effects(size);
                }
                let freed = pointer.without_void_casts();
                let pointer = self.pointer(freed);
                self.frame.free(pointer, freed);
            }
            (MemoryOp::External(index), _) => {
                let call = self.external(index, arguments);
                self.extend(call.has_effects().then_some(Stmt::Expr(call)));
            }
            (MemoryOp::Observe, [pointer]) => self.observe(pointer),
            (MemoryOp::Runtime(op), _) => {
                let call = runtime_call(self.program, op, self.values(arguments));
                self.emit(call);
            }
            _ => {
                for argument in arguments {
                    self.effects(argument.without_void_casts());
                }
            }
        }
    }

    fn observe(&mut self, pointer: &'a c::Expr) {
        let pointer = self.operand(pointer);
        let is_null = self.frame.is_null(&pointer);
        let may_be_null = pointer.is_optional();
        let observe = Stmt::Expr(observation(match pointer {
            Pointer::At(_, at) if at.crosses_runs() => self.frame.whole(at.location.whole(), false),
            Pointer::At(_, at) => self.frame.run(at, false).0,
            Pointer::InHeap(_) => heap::heap(),
            Pointer::Null | Pointer::Lost => return,
        }));
        match may_be_null {
            true => self.emit_if(negated(is_null), vec![observe]),
            false => self.push(observe),
        }
    }

    /// A size of zero comes with the end of an array, and with null although C does not allow it.
    fn unless_empty(
        &mut self,
        pointers: &[&Pointer],
        size: &'a c::Expr,
        build: &dyn Fn(&mut Self),
    ) {
        let is_null = pointers.iter().any(|it| it.is_nowhere());
        let size_is_plain =
            !size.contains_call() && self.constant(size).is_none_or(|size| size == 0);
        if !(is_null || size_is_plain && pointers.iter().any(|it| it.may_have_no_place())) {
            return build(self);
        }
        let has_size = binary(BinaryOp::NotEqual, self.value(size), usize_literal(0));
        let (body, ()) = self.apart(|this| match is_null {
            true => this.emit(null_followed()),
            false => build(this),
        });
        self.emit_if(has_size, body);
    }

    fn grain(&mut self, element: &Type, size: &'a c::Expr, allowed: bool) -> (Grain, Offset) {
        let unit = self.size_of(element);
        match allowed && plan::is_multiple(self.program, size, unit) {
            true => (Grain::Elements, self.elements(size, unit)),
            false => (Grain::Bytes, self.count(size)),
        }
    }

    fn run_of(&mut self, position: Position, grain: Grain, mutable: bool) -> (Expr, Offset) {
        match grain {
            Grain::Elements => self.frame.run(position, mutable),
            Grain::Bytes => self.frame.byte_run(position, mutable),
        }
    }

    /// Whether `size` covers exactly the one object at `position`.
    fn is_one(&self, position: &Position, size: &c::Expr) -> bool {
        self.constant(size) == Some(self.size_of(position.location.ty()).into())
    }

    /// Evaluates now whatever reads from the object that is about to be borrowed mutably.
    fn clear_of(
        &mut self,
        written: &mut Position,
        read: Option<&mut Position>,
        count: &mut Offset,
    ) {
        let borrowed = self.apart(|this| this.frame.run(written.clone(), true).0).1;
        let mut terms = written.terms_mut();
        terms.append(&mut read.map(Position::terms_mut).unwrap_or_default());
        terms.extend(count.terms_mut());
        for term in terms {
            if term.conflicts_with(&borrowed) {
                self.hoist_index(term);
            }
        }
    }

    fn copy(&mut self, to: Pointer, from: Pointer, size: &'a c::Expr) {
        let statement = match (to, from) {
            (Pointer::At(_, to), Pointer::At(_, from)) => {
                return self.copy_between_roots(to, from, size);
            }
            (Pointer::InHeap(to), Pointer::InHeap(from)) => {
                to.copy_from(from, self.count(size).value())
            }
            (Pointer::InHeap(to), Pointer::At(_, from)) => {
                to.write_bytes(self.source_bytes(from, size))
            }
            (Pointer::At(_, to), Pointer::InHeap(from)) if self.is_one(&to, size) => {
                let value = from.load_as(self.types, to.location.ty());
                let place = self.frame.place(to, true);
                return self.assign(place, value);
            }
            (Pointer::At(_, to), Pointer::InHeap(from)) => {
                let from = from.hoisted_as_bytes(self);
                let count = self.count(size);
                from.read_bytes(self.frame.bytes(to, Some(count), true))
            }
            _ => return,
        };
        self.emit(statement);
    }

    fn source_bytes(&mut self, from: Position, size: &'a c::Expr) -> Expr {
        if self.is_one(&from, size) {
            return method(self.frame.place(from, false), "to_ne_bytes", Vec::new());
        }
        let count = self.count(size);
        self.frame.bytes(from, Some(count), false)
    }

    fn copy_between_roots(&mut self, mut to: Position, mut from: Position, size: &'a c::Expr) {
        let (to_ty, from_ty) = (to.location.ty().clone(), from.location.ty().clone());
        let is_copy = self.types.is_copy(&to_ty, &Form::Offset);
        if self.is_one(&to, size) {
            let value = match self.size_of(&from_ty) {
                _ if !is_copy => method(self.frame.place(from, false), "clone", Vec::new()),
                size if size == self.size_of(&to_ty) => {
                    reinterpret(self.frame.place(from, false), &from_ty, &to_ty)
                }
                _ => from_bytes(self.frame.bytes(from, None, false), &to_ty),
            };
            let place = self.frame.place(to, true);
            return self.assign(place, value);
        }
        let memory = to.location.run().clone();
        let (grain, mut count) = self.grain(&to_ty, size, to_ty == from_ty);
        self.clear_of(&mut to, Some(&mut from), &mut count);
        let is_single = self.is_one(&from, size);
        if memory == *from.location.run() && memory.levels() == 0 && !is_single && is_copy {
            let (_, start) = self.run_of(from, grain, false);
            let (run, at) = self.run_of(to, grain, true);
            let source = range(Some(start.clone().index()), Some(start.plus(count).index()));
            let copy = place_method(run, true, "copy_within", vec![source, at.index()]);
            return self.emit(copy.impure());
        }
        let source = match is_single {
            true => self.number_to_copy(from, size, &memory),
            false => self.items_to_copy(from, grain, count.clone(), &memory),
        };
        let (run, at) = self.run_of(to, grain, true);
        let destination = self.frame.part(run, at, Some(count), true);
        self.frame.close_options();
        self.emit(match is_copy {
            true => copy_into(destination, source),
            false => place_method(
                destination,
                true,
                "clone_from_slice",
                vec![borrow(source, false)],
            )
            .impure(),
        });
    }

    /// The bytes of the one number at `from`, which can be read while `written` is borrowed.
    fn number_to_copy(&mut self, from: Position, size: &'a c::Expr, written: &Location) -> Expr {
        let ty = array_of(named("u8"), self.size_of(from.location.ty()));
        let shares_variable = written.top() == from.location.top();
        let bytes = self.source_bytes(from, size);
        if shares_variable {
            self.hoist("bytes", ty, bytes)
        } else {
            bytes
        }
    }

    /// The slice at `from`, or a copy of it if it cannot be read while `written` is borrowed.
    fn items_to_copy(
        &mut self,
        from: Position,
        grain: Grain,
        count: Offset,
        written: &Location,
    ) -> Expr {
        let location = from.location.clone();
        let overlaps = written.overlaps(location.run());
        if !overlaps {
            self.frame
                .open_shared_options(&[(written, true), (location.run(), false)]);
        }
        let (run, at) = self.run_of(from, grain, false);
        let items = self.frame.part(run, at, Some(count), false);
        if !overlaps {
            return items;
        }
        let element = match grain {
            Grain::Bytes => named("u8"),
            Grain::Elements => self.types.ty_in(location.ty(), &Form::Offset),
        };
        let copy = generic_call("copies::of", vec![borrow(items, false)]);
        self.hoist("items", generic("copies::Wiped", element), copy)
    }

    fn fill(&mut self, to: Pointer, byte: &'a c::Expr, size: &'a c::Expr) {
        let mut to = match to {
            Pointer::At(_, to) => to,
            Pointer::InHeap(to) => {
                let byte = self.value(byte);
                let byte = self.settled("byte", named("u8"), byte);
                let size = self.count(size).value();
                return self.emit(to.fill(byte, size));
            }
            Pointer::Null | Pointer::Lost => return,
        };
        let ty = to.location.ty().clone();
        if self.types.is_cleared_in_place(&ty) {
            return self.clear(to, size);
        }
        let element = match (self.constant(byte), &ty) {
            (Some(0), _) => Some(self.frame.generator.zero_in(&ty, &Form::Offset)),
            (Some(byte), Type::Int(int)) if ty != Type::U8 => {
                let pattern = int.wrap(i128::from_ne_bytes([byte as u8; 16]), self.program.machine);
                let pattern = Literal::Int(pattern, c::Notation::Hexadecimal);
                Some(literal(pattern, &ty))
            }
            _ => None,
        };
        if let Some(element) = element.clone().filter(|_| self.is_one(&to, size)) {
            let place = self.frame.place(to, true);
            return self.assign(place, element);
        }
        let (grain, mut count) = self.grain(&ty, size, element.is_some());
        self.clear_of(&mut to, None, &mut count);
        let (run, at) = self.run_of(to, grain, true);
        let value = element
            .filter(|_| grain == Grain::Elements)
            .unwrap_or_else(|| match self.value(byte) {
                byte if byte.conflicts_with(&run) || byte.has_effects() => {
                    self.hoist("byte", named("u8"), byte)
                }
                byte => byte,
            });
        let destination = self.frame.part(run, at, Some(count), true);
        self.emit(place_method(destination, true, "fill", vec![value]).impure());
    }

    /// Records are only ever filled whole, and with zeros.
    fn clear(&mut self, mut to: Position, size: &'a c::Expr) {
        let ty = to.location.ty().clone();
        let clearing = if self.is_one(&to, size) {
            let place = self.frame.place(to, true);
            self.frame.generator.clearing(place, &ty, &Form::Offset)
        } else {
            let mut count = self.elements(size, self.size_of(&ty));
            self.clear_of(&mut to, None, &mut count);
            let items = self.frame.slice(to, Some(count), true);
            self.frame
                .generator
                .clearing_of_items(items, &ty, &Form::Offset)
        };
        self.push(clearing);
    }

    pub fn compare_memory(&mut self, arguments: &'a [c::Expr]) -> Expr {
        let sides = [self.operand(&arguments[0]), self.operand(&arguments[1])];
        let count = self.count(&arguments[2]);
        let equal = integer(0, &Type::Int(c::IntType::I32));
        let has_size = binary(BinaryOp::NotEqual, count.clone().value(), usize_literal(0));
        if sides.iter().any(Pointer::is_nowhere) {
            return choose(has_size, value_behind_null(named("i32")), equal);
        }
        let needs_size = sides.iter().any(Pointer::may_have_no_place);
        let mut bytes = |side| match side {
            Pointer::At(_, position) => self.frame.bytes(position, Some(count.clone()), false),
            _ => Expr::Bytes(Vec::new()),
        };
        let order = match sides {
            [Pointer::InHeap(left), Pointer::InHeap(right)] => {
                left.compare_with(right, count.clone().value())
            }
            [Pointer::InHeap(left), right] => left.compare_with_bytes(bytes(right)),
            [left, Pointer::InHeap(right)] => {
                method(right.compare_with_bytes(bytes(left)), "reverse", Vec::new())
            }
            sides => generic_call("Ord::cmp", sides.map(|it| borrow(bytes(it), false)).into()),
        };
        let order = cast(order, "i32");
        if needs_size {
            choose(has_size, order, equal)
        } else {
            order
        }
    }
}
