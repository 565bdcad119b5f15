//! The pointers that allocations and calls give.

use super::Body;
use crate::analysis::FieldId;
use crate::minic::{self as c, ExprKind, Type};
use crate::plan::{self, Target, Value};
use crate::rust::generate::code::Emit;
use crate::rust::generate::frame::{Offset, Pointer, Position, held_offset};
use crate::rust::generate::heap;
use crate::rust::generate::signature::result_form;
use crate::rust::generate::types::arm;
use crate::rust::syntax::*;

impl<'a> Body<'_, 'a> {
    /// The result of a call or an allocation, through any cast.
    pub fn produced(&mut self, value: &'a c::Expr) -> Pointer<'a> {
        let source = value.without_casts();
        let (Value::At(first), Value::At(target)) =
            (self.planned.value(source), self.planned.value(value))
        else {
            if *self.planned.value(source) == Value::InHeap {
                return Pointer::InHeap(self.produced_in_heap(source, &value.ty));
            }
            self.effects(source);
            return Pointer::Null;
        };
        let offset = match &source.kind {
            ExprKind::Memory(op, arguments) => self.allocate(first, op.may_give_null(), arguments),
            _ => {
                let call = self.call(source);
                let callee = self.planned.callee(source);
                if callee.is_some_and(|it| result_form(it).is_owner()) {
                    let home = self.frame.home(first.location.top(), true);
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

    fn produced_in_heap(&mut self, source: &'a c::Expr, ty: &Type) -> heap::Pointer {
        let ExprKind::Memory(_, arguments) = &source.kind else {
            let result = heap::Pointer::from_value(self.call(source));
            return result.cast(self.types, &source.ty, ty);
        };
        if let Some(new) = heap::Pointer::new_in_pool(self.types, source, ty) {
            return new;
        }
        let size = self.value(&arguments[arguments.len() - 1]);
        let old = &arguments[0];
        match old.ty.is_pointer().then(|| self.pointer(old)) {
            Some(Pointer::InHeap(pointer)) => {
                pointer.reallocate(size).cast(self.types, &old.ty, ty)
            }
            _ => heap::Pointer::allocate(self.types, ty, size),
        }
    }

    /// Gives the offset of the result.
    fn allocate(&mut self, result: &Target, may_fail: bool, arguments: &'a [c::Expr]) -> Offset {
        let (memory, ty) = (result.location.run(), result.location.ty());
        let size = &arguments[arguments.len() - 1];
        let content = self.frame.content(&result.location);
        let zero = self.frame.generator.zero_in(ty, &content);
        let resizes = arguments.len() > 1 && self.planned.value(&arguments[0]).target().is_some();
        let value = if memory.shape().is_slice() {
            let mut count = self.elements(size, self.size_of(ty)).value();
            if self.types.forms.compared_blocks.contains(ty) && !(resizes && may_fail) {
                count = match self.constant(size) {
                    Some(0) => usize_literal(1),
                    Some(_) => count,
                    None => method(count, "max", vec![usize_literal(1)]),
                };
            }
            if resizes {
                return self.frame.resize(result, may_fail, count, zero);
            }
            match may_fail {
                true => try_boxed_slice(ty, zero, count),
                false => boxed_slice(zero, count),
            }
        } else if let Some(tail) = self.types.forms.tail(self.program, ty) {
            self.with_tail(tail, size, may_fail)
        } else {
            self.effects(size);
            let is_large = matches!(*ty, Type::Record(id) if !self.types.is_tuple(id))
                && plan::is_large(self.program, ty);
            match may_fail {
                true if is_large => {
                    call("boxes::try_large", Vec::new()).with_types(vec![self.types.ty(ty)])
                }
                false if is_large => {
                    call("boxes::large", Vec::new()).with_types(vec![self.types.ty(ty)])
                }
                true => generic_call("boxes::try_new", vec![zero]),
                false => generic_call("Box::new", vec![zero]),
            }
        };
        let home = self.frame.home(memory, true);
        self.assign(home, value);
        Offset::default()
    }

    /// A `Box` of a struct whose flexible array has the rest of `size`.
    fn with_tail(&mut self, tail: FieldId, size: &'a c::Expr, may_fail: bool) -> Expr {
        let (types, source) = (self.types, tail.of(self.program));
        let Type::Array(element, _) = &source.ty else {
            unreachable!("a tail is an array");
        };
        let mut count = method(
            self.value(size),
            "saturating_sub",
            vec![usize_literal(source.offset)],
        );
        if let each @ 2.. = self.size_of(element) {
            count = binary(BinaryOp::Divide, count, usize_literal(each));
        }
        let zero = self.frame.generator.zero(element);
        let whole = |items| Expr::Struct {
            name: types.names.records[tail.record.index()].clone(),
            fields: vec![(types.names.field(tail).into(), items)],
            rest: (tail.index > 0).then(|| Box::new(generic_call("Default::default", Vec::new()))),
        };
        if !may_fail {
            return generic_call("Box::new", vec![whole(boxed_slice(zero, count))]);
        }
        let items = self.variable(types.names.field(tail), types.field_ty(tail), Start::Unset);
        let made = generic_call("boxes::try_new", vec![whole(Expr::Variable(items))]);
        let arms = vec![
            arm(vec![call("Some", vec![Expr::Binding(items)])], made),
            arm(Vec::new(), none()),
        ];
        Expr::Match(Box::new(try_boxed_slice(element, zero, count)), arms)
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

fn boxed_slice(zero: Expr, count: Expr) -> Expr {
    method(
        Expr::VecRepeat(Box::new(zero), Box::new(count)),
        "into_boxed_slice",
        Vec::new(),
    )
}

fn try_boxed_slice(element: &Type, zero: Expr, count: Expr) -> Expr {
    match element.innermost() {
        Type::Record(_) => generic_call("boxes::try_filled", vec![count, zero]),
        _ => generic_call("boxes::try_zeroed", vec![count, zero]),
    }
}
