//! Allocating, moving and freeing memory that has one owner.

use super::body::Body;
use super::comparisons::is_marked;
use super::offsets::Offset;
use super::pointers::Pointer;
use super::positions::{Position, held_offset};
use super::*;
use crate::minic::{ExprKind, Type};
use crate::plan::{Form, Location, Shape, Target, Value};

impl<'a> Body<'_, 'a> {
    /// Whether the borrow checker will let the variable be moved from.
    fn is_movable(&self, memory: &Location) -> bool {
        memory.parent().is_none() && !self.variant.facts.refilled.contains(memory)
    }

    /// Moves the contents out, as a `Box` that is optional or not as wanted.
    pub fn move_out(&mut self, memory: &Location, optional: bool) -> Expr {
        let shape = memory.shape();
        let holder = self.holder(memory, true);
        let taken = if self.is_movable(memory) {
            holder
        } else if shape.optional || shape.is_slice() {
            generic_call("core::mem::take", vec![borrow(holder, true)]).impure()
        } else {
            let empty = self.generator.empty_box(shape);
            generic_call("boxes::replace", vec![borrow(holder, true), empty]).impure()
        };
        match (shape.optional, optional) {
            (true, false) if shape.is_slice() => unwrap_or_default(taken),
            (true, false) => unwrap(taken),
            (false, true) => some(taken),
            _ => taken,
        }
    }

    /// Moves what the test in `stmt` has shown to be there out of its `Option`.
    pub fn unwrap_tested(&mut self, stmt: &c::Stmt) {
        for memory in self.variant.facts.unwrapped.get(stmt).into_iter().flatten() {
            let contents = unwrap(self.move_out(memory, true));
            let home = self.holder(&memory.without_option(), true);
            self.assign(home, contents);
        }
    }

    pub fn take_box(&mut self, target: &Target, position: Position, wanted: &Shape) -> Expr {
        let Some(memory) = self.variant.key.box_at(target) else {
            unreachable!("only the start of a box is given to an owner");
        };
        let taken = self.move_out(&memory, wanted.optional);
        if target.marked {
            choose(
                is_marked(&position),
                self.generator.empty_box(wanted),
                taken,
            )
        } else {
            taken
        }
    }

    pub fn free(&mut self, pointer: Pointer) {
        match pointer {
            Pointer::Counted(pointer) => self.emit(method(pointer, "free", Vec::new()).impure()),
            Pointer::At(target, _) if !target.marked => {
                if let Some(memory) = self.variant.key.box_at(target) {
                    let holder = self.holder(&memory, true);
                    if self.is_movable(&memory) {
                        self.emit(generic_call("drop", vec![holder]).impure());
                    } else {
                        let empty = self.generator.empty_box(memory.shape());
                        self.assign(holder, empty);
                    }
                }
            }
            _ => {}
        }
    }

    pub fn returned_pointer(&mut self, value: &'a c::Expr) -> Expr {
        let exit = self.variant.summary.exit.as_ref();
        let form = match exit.and_then(plan::Exit::fresh) {
            Some(shape) => Form::Owner(shape),
            None if exit.is_some_and(|exit| exit.result == Value::Counted) => Form::Counted,
            None => Form::Offset,
        };
        self.value_in(value, &form)
    }

    /// The result of a call or an allocation, through any cast.
    pub fn produced(&mut self, value: &'a c::Expr) -> Pointer<'a> {
        let source = value.without_casts();
        let (Value::At(first), Value::At(target)) = (self.planned(source), self.planned(value))
        else {
            return self.produced_without_root(source, &value.ty);
        };
        let offset = match &source.kind {
            ExprKind::Memory(op, arguments) => self.allocate(first, op.may_give_null(), arguments),
            _ => {
                let call = self.call(source);
                let callee = self
                    .variant
                    .facts
                    .calls
                    .get(source)
                    .map(|it| self.plan.variant(it.variant));
                if callee
                    .and_then(|it| it.summary.exit.as_ref()?.fresh())
                    .is_some()
                {
                    let home = self.holder(first.location.top(), true);
                    self.assign(home, call);
                    Offset::default()
                } else {
                    held_offset(call, first)
                }
            }
        };
        // Conversions never repeat or drop the one term, so the call can stay in it.
        Pointer::At(
            target,
            Position::new(&first.location, offset).converted(&target.location, target.marked),
        )
    }

    fn produced_without_root(&mut self, source: &'a c::Expr, ty: &Type) -> Pointer<'a> {
        let pointer = match (self.planned(source), &source.kind) {
            (Value::Counted, ExprKind::Memory(_, arguments)) => {
                let size = self.value(&arguments[arguments.len() - 1]);
                let old = arguments.first().filter(|it| it.ty.is_pointer());
                if let Some(old) = old
                    && let Pointer::Counted(pointer) = self.pointer(old)
                {
                    let new = method(pointer, "reallocate", vec![size]).impure();
                    return Pointer::Counted(self.counted_cast(new, &old.ty, ty));
                }
                let pointee = self
                    .generator
                    .counted_ty(ty.pointee().unwrap_or(&Type::Void));
                return Pointer::Counted(
                    call("counted::allocate", vec![size]).with_types(vec![pointee]),
                );
            }
            (Value::Counted, _) => self.call(source),
            _ => {
                self.effects(source);
                return Pointer::Null;
            }
        };
        Pointer::Counted(self.counted_cast(pointer, &source.ty, ty))
    }

    /// Gives the offset of the result.
    fn allocate(&mut self, result: &Target, may_fail: bool, arguments: &'a [c::Expr]) -> Offset {
        let (memory, ty) = (result.location.run(), result.location.ty());
        let size = &arguments[arguments.len() - 1];
        let content = self.form(&result.location.innermost());
        let zero = self.generator.zero(ty, &content);
        let resizes = arguments.len() > 1 && self.planned(&arguments[0]).target().is_some();
        let value = if memory.shape().is_slice() {
            let mut count = self.elements(size, self.size_of(ty)).value();
            if self.plan.forms.compared_blocks.contains(ty) && !(resizes && may_fail) {
                count = match self.constant(size) {
                    Some(0) => usize_literal(1),
                    Some(_) => count,
                    None => method(count, "max", vec![usize_literal(1)]),
                };
            }
            if resizes {
                return self.resize(result, may_fail, count, zero);
            }
            match may_fail {
                true if matches!(ty.innermost(), Type::Record(_)) => {
                    generic_call("boxes::try_filled", vec![count, zero])
                }
                true => generic_call("boxes::try_zeroed", vec![count, zero]),
                false => method(
                    Expr::VecRepeat(Box::new(zero), Box::new(count)),
                    "into_boxed_slice",
                    Vec::new(),
                ),
            }
        } else {
            self.effects(size);
            generic_call(
                if may_fail {
                    "boxes::try_new"
                } else {
                    "Box::new"
                },
                vec![zero],
            )
        };
        let home = self.holder(memory, true);
        self.assign(home, value);
        Offset::default()
    }

    fn resize(&mut self, result: &Target, may_fail: bool, mut count: Expr, zero: Expr) -> Offset {
        let memory = result.location.run();
        let holder = self.holder(memory, true);
        if count.conflicts_with(&holder) {
            count = self.hoist("length", named("usize"), count);
        }
        let (function, holder) = match (may_fail, memory.shape().optional) {
            (true, true) => ("boxes::try_resize_optional", borrow(holder, true)),
            (true, false) => ("boxes::try_resize", borrow(holder, true)),
            (false, true) => (
                "boxes::resize",
                place_method(holder, true, "get_or_insert_default", Vec::new()).impure(),
            ),
            (false, false) => ("boxes::resize", borrow(holder, true)),
        };
        let resized = generic_call(function, vec![holder, count, zero]).impure();
        if !may_fail {
            self.emit(resized);
            return Offset::default();
        }
        let offset = choose(resized, usize_literal(0), path("NULL"));
        held_offset(offset, result)
    }

    /// How many objects of `unit` bytes it takes to cover `size` bytes.
    pub fn elements(&mut self, size: &'a c::Expr, unit: u64) -> Offset {
        if unit == 1 {
            return self.count(size);
        }
        if let Some(bytes) = self
            .constant(size)
            .filter(|_| !matches!(size.kind, ExprKind::Binary(..)))
        {
            return Offset::term(usize_literal((bytes as u64).div_ceil(unit)), false);
        }
        if let ExprKind::Binary(c::BinaryOp::Multiply(_), left, right) = &size.kind {
            for (count, factor) in [(left, right), (right, left)] {
                if let ExprKind::Literal(c::Literal::Int(bytes, _)) = factor.kind
                    && (bytes as u64).is_multiple_of(unit)
                {
                    return self.count(count).times(bytes as u64 / unit);
                }
            }
        }
        let bytes = self.count(size).value();
        Offset::term(
            match plan::is_multiple(self.program, size, unit) {
                true => binary(BinaryOp::Divide, bytes, usize_literal(unit)),
                false => method(bytes, "div_ceil", vec![usize_literal(unit)]),
            },
            false,
        )
    }
}
