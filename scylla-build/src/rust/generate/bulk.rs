//! `memcpy`, `memset` and `memcmp`, on whole elements where possible and otherwise on bytes.

use super::body::Body;
use super::offsets::Offset;
use super::places::{from_bytes, reinterpret};
use super::pointers::{Pointer, Position};
use super::*;
use crate::minic::{Literal, MemoryOp, Type};
use crate::plan::Form;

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
                self.unless_empty([&to, &from], size, |this| {
                    this.copy(to.clone(), from.clone(), size)
                });
            }
            (MemoryOp::Fill, [to, byte, size]) => {
                let to = self.operand(to);
                self.unless_empty([&to], size, |this| this.fill(to.clone(), byte, size));
            }
            (MemoryOp::Free | MemoryOp::Reallocate, [pointer, rest @ ..]) => {
                rest.iter().for_each(|size| self.effects(size));
                let pointer = self.pointer(pointer.without_void_casts());
                self.free(pointer);
            }
            (MemoryOp::External(index), _) => {
                let call = self.external(index, arguments);
                self.output
                    .extend(call.has_effects().then_some(Stmt::Expr(call)));
            }
            (MemoryOp::Observe, [pointer]) => self.observe(pointer),
            (MemoryOp::Output(op), _) => {
                let call = self.print(op, arguments);
                self.emit(call);
            }
            _ => arguments
                .iter()
                .for_each(|argument| self.effects(argument.without_void_casts())),
        }
    }

    fn observe(&mut self, pointer: &'a c::Expr) {
        let pointer = self.operand(pointer);
        let is_null = self.is_null(&pointer);
        let (memory, may_be_null) = match pointer {
            Pointer::At(target, position) => (self.run(position, false).0, target.may_be_null()),
            Pointer::Counted(pointer) => (pointer, false),
            Pointer::Null | Pointer::Lost => return,
        };
        let observe = generic_call("core::hint::black_box", vec![borrow(memory, false)]).impure();
        self.emit(match may_be_null {
            true => Expr::If(
                Box::new(is_null),
                Block::default(),
                Some(statements(vec![Stmt::Expr(observe)])),
            ),
            false => observe,
        });
    }

    /// Programs pass null with a size of zero, although C does not allow it.
    fn unless_empty<const N: usize>(
        &mut self,
        pointers: [&Pointer; N],
        size: &'a c::Expr,
        build: impl FnOnce(&mut Self),
    ) {
        let may_be_null = |pointer: &&Pointer| match pointer {
            Pointer::At(target, _) => target.may_be_null(),
            Pointer::Counted(_) => false,
            Pointer::Null | Pointer::Lost => true,
        };
        let is_null = pointers
            .iter()
            .any(|pointer| matches!(pointer, Pointer::Null | Pointer::Lost));
        let size_is_plain =
            !size.contains_call() && self.constant(size).is_none_or(|size| size == 0);
        if !(is_null || size_is_plain && pointers.iter().any(may_be_null)) {
            return build(self);
        }
        let has_size = binary(BinaryOp::NotEqual, self.value(size), usize_literal(0));
        let (body, ()) = self.apart(|this| match is_null {
            true => this.emit(Expr::Macro(
                "panic",
                vec![Expr::Str("null pointer followed".into())],
            )),
            false => build(this),
        });
        self.emit(Expr::If(Box::new(has_size), statements(body), None));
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
            Grain::Elements => self.run(position, mutable),
            Grain::Bytes => self.byte_run(position, mutable),
        }
    }

    /// Whether `size` covers exactly the one object at `position`.
    fn is_one(&self, position: &Position, size: &c::Expr) -> bool {
        self.constant(size) == Some(self.size_of(position.location.ty()).into())
    }

    /// Evaluates now whatever reads from the object that is about to be borrowed mutably.
    fn clear_of<'t>(&mut self, written: &Position, terms: impl IntoIterator<Item = &'t mut Expr>) {
        let borrowed = self.apart(|this| this.run(written.clone(), true).0).1;
        for term in terms
            .into_iter()
            .filter(|term| term.conflicts_with(&borrowed))
        {
            *term = self.hoist("at", named("usize"), term.clone());
        }
    }

    fn copy(&mut self, to: Pointer, from: Pointer, size: &'a c::Expr) {
        let statement = match (to, from) {
            (Pointer::At(_, to), Pointer::At(_, from)) => {
                return self.copy_between_roots(to, from, size);
            }
            (Pointer::Counted(to), Pointer::Counted(from)) => method(
                to,
                "copy_from",
                vec![borrow(from, false), self.count(size).value()],
            ),
            (Pointer::Counted(to), Pointer::At(_, from)) => {
                let bytes = self.source_bytes(from, size);
                method(to, "write_bytes", vec![borrow(bytes, false)])
            }
            (Pointer::At(_, to), Pointer::Counted(from)) if self.is_one(&to, size) => {
                let ty = self.generator.counted_ty(to.location.ty());
                let source = method(
                    method(from, "cast", Vec::new()).with_types(vec![ty]),
                    "place",
                    Vec::new(),
                );
                let place = self.place(to, true);
                return self.assign(place, method(source, "get", Vec::new()));
            }
            (Pointer::At(_, to), Pointer::Counted(from)) => {
                let from = method(from, "cast", Vec::new()).with_types(vec![named("u8")]);
                let from = self.hoist("source", generic("Ptr", named("u8")), from);
                let count = self.count(size);
                let bytes = self.bytes(to, Some(count), true);
                method(from, "read_bytes", vec![borrow(bytes, true)])
            }
            _ => return,
        };
        self.emit(statement.impure());
    }

    fn source_bytes(&mut self, from: Position, size: &'a c::Expr) -> Expr {
        if self.is_one(&from, size) {
            return method(self.place(from, false), "to_ne_bytes", Vec::new());
        }
        let count = self.count(size);
        self.bytes(from, Some(count), false)
    }

    fn copy_between_roots(&mut self, mut to: Position, mut from: Position, size: &'a c::Expr) {
        let (to_ty, from_ty) = (to.location.ty().clone(), from.location.ty().clone());
        if self.is_one(&to, size) {
            let value = match self.size_of(&from_ty) {
                size if size == self.size_of(&to_ty) => {
                    reinterpret(self.place(from, false), &from_ty, &to_ty)
                }
                _ => from_bytes(self.bytes(from, None, false), &to_ty),
            };
            let place = self.place(to, true);
            return self.assign(place, value);
        }
        let (to_memory, from_memory) = (to.location.run().clone(), from.location.run().clone());
        let is_single = self.is_one(&from, size);
        let (grain, mut count) = self.grain(&to_ty, size, to_ty == from_ty);
        let written = to.clone();
        self.clear_of(
            &written,
            to.terms_mut()
                .chain(from.terms_mut())
                .chain(count.terms_mut()),
        );
        if to_memory == from_memory && to_memory.levels() == 0 && !is_single {
            let (_, start) = self.run_of(from, grain, false);
            let (run, at) = self.run_of(to, grain, true);
            let source = range(Some(start.clone().index()), Some(start.plus(count).index()));
            return self
                .emit(place_method(run, true, "copy_within", vec![source, at.index()]).impure());
        }
        let overlaps = to_memory.overlaps(&from_memory);
        let mut source = None;
        if is_single {
            let bytes = self.source_bytes(from.clone(), size);
            let ty = Ty::Array(Box::new(named("u8")), self.size_of(&from_ty));
            source = Some(if to_memory.top() == from_memory.top() {
                self.hoist("bytes", ty, bytes)
            } else {
                bytes
            });
        } else if !overlaps {
            self.pin_shared_options(&[(&to_memory, true), (&from_memory, false)]);
        }
        let source = source.unwrap_or_else(|| {
            let (run, at) = self.run_of(from, grain, false);
            let items = self.part(run, at, Some(count.clone()), false);
            if !overlaps {
                return items;
            }
            let element = self.generator.ty(
                if grain == Grain::Bytes {
                    &Type::U8
                } else {
                    &to_ty
                },
                &Form::Offset,
            );
            let copy = generic_call("Box::from", vec![borrow(items, false)]);
            self.hoist("items", generic("Box", Ty::Slice(Box::new(element))), copy)
        });
        let (run, at) = self.run_of(to, grain, true);
        let destination = self.part(run, at, Some(count), true);
        self.pins.clear();
        self.emit(
            place_method(
                destination,
                true,
                "copy_from_slice",
                vec![borrow(source, false)],
            )
            .impure(),
        );
    }

    fn fill(&mut self, to: Pointer, byte: &'a c::Expr, size: &'a c::Expr) {
        let mut to = match to {
            Pointer::At(_, to) => to,
            Pointer::Counted(to) => {
                let byte = self.value(byte);
                let arguments = vec![
                    self.settled("byte", named("u8"), byte),
                    self.count(size).value(),
                ];
                return self.emit(method(to, "fill", arguments).impure());
            }
            Pointer::Null | Pointer::Lost => return,
        };
        let ty = to.location.ty().clone();
        let element = match (self.constant(byte), &ty) {
            (Some(0), _) => Some(self.generator.zero(&ty, &Form::Offset)),
            (Some(byte), Type::Int(int)) if ty != Type::U8 => {
                let pattern = int.wrap(i128::from_ne_bytes([byte as u8; 16]), self.program.machine);
                Some(types::literal(
                    Literal::Int(pattern, c::Notation::Hexadecimal),
                    &ty,
                ))
            }
            _ => None,
        };
        if let Some(element) = element.clone().filter(|_| self.is_one(&to, size)) {
            let place = self.place(to, true);
            return self.assign(place, element);
        }
        let (grain, mut count) = self.grain(&ty, size, element.is_some());
        let written = to.clone();
        self.clear_of(&written, to.terms_mut().chain(count.terms_mut()));
        let (run, at) = self.run_of(to, grain, true);
        let value = element
            .filter(|_| grain == Grain::Elements)
            .unwrap_or_else(|| match self.value(byte) {
                byte if byte.conflicts_with(&run) || byte.has_effects() => {
                    self.hoist("byte", named("u8"), byte)
                }
                byte => byte,
            });
        let destination = self.part(run, at, Some(count), true);
        self.emit(place_method(destination, true, "fill", vec![value]).impure());
    }

    pub fn compare_memory(&mut self, arguments: &'a [c::Expr]) -> Expr {
        let sides = [self.operand(&arguments[0]), self.operand(&arguments[1])];
        let count = self.count(&arguments[2]);
        let equal = types::literal(
            Literal::Int(0, c::Notation::Decimal),
            &Type::Int(c::IntType::I32),
        );
        let has_size = binary(BinaryOp::NotEqual, count.clone().value(), usize_literal(0));
        if sides
            .iter()
            .any(|side| matches!(side, Pointer::Null | Pointer::Lost))
        {
            return choose(
                has_size,
                call("offsets::follow_null", Vec::new())
                    .with_types(vec![named("i32")])
                    .impure(),
                equal,
            );
        }
        let may_be_null = sides
            .iter()
            .any(|side| matches!(side, Pointer::At(target, _) if target.may_be_null()));
        let [left, right] = sides.map(|side| match side {
            Pointer::At(_, position) => self.bytes(position, Some(count.clone()), false),
            Pointer::Counted(pointer) => {
                deref(method(pointer, "bytes", vec![count.clone().value()]))
            }
            Pointer::Null | Pointer::Lost => Expr::Bytes(Vec::new()),
        });
        let order = cast(
            generic_call("Ord::cmp", vec![borrow(left, false), borrow(right, false)]),
            "i32",
        );
        if may_be_null {
            choose(has_size, order, equal)
        } else {
            order
        }
    }
}
