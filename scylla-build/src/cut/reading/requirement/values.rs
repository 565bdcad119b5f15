//! Expressions and calls.

use super::sums::{Count, Range, Trend};
use super::{Frame, Value, Walk};
use crate::clang::ast::*;
use crate::cut::reading::syntax::{constant, is_null, prints_whole_strings, size_of};
use crate::cut::reading::system::{Amount, Gives, Known, Role};
use crate::minic::{BinaryOp, CompareOp, LogicalOp};

impl Walk<'_> {
    pub(super) fn value(&mut self, value: &Expr) -> Value {
        if let Some(number) = constant(self.dossier.ast, value) {
            return Value::Number(Range::constant(number));
        }
        match &value.kind {
            ExprKind::Variable(variable) => self.frame.variables[*variable],
            ExprKind::Named(_, operand) => self.value(operand),
            ExprKind::Cast { operand, .. } => {
                let converted = self.value(operand);
                self.converted(converted, &value.ty)
            }
            ExprKind::Deref(_) | ExprKind::Index(..) | ExprKind::Member(..) => self.place(value),
            ExprKind::AddressOf(place) => self.address(place),
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right, &value.ty),
            ExprKind::Assign(assignment) => self.assign(assignment),
            ExprKind::Comma(first, second) => {
                self.value(first);
                self.value(second)
            }
            ExprKind::Compare(..) | ExprKind::Logical(..) | ExprKind::LogicalNot(_) => {
                self.truth(value);
                Value::Other
            }
            ExprKind::Conditional(condition, Some(then), otherwise) => {
                match self.truth(condition) {
                    Some(truth) => self.value(if truth { then } else { otherwise }),
                    None => {
                        for branch in [then, otherwise] {
                            self.perhaps(|walk| walk.consume(branch));
                        }
                        Value::Other
                    }
                }
            }
            ExprKind::Call(callee, arguments) if let Some(function) = callee.named_function() => {
                let values: Vec<_> = arguments.iter().map(|it| self.value(it)).collect();
                match self.dossier.known(function) {
                    Some(known) => self.call_known(known, &values, arguments),
                    None => self.call(function, values),
                }
            }
            ExprKind::Statements(block) => {
                self.stmt(block);
                // Its value is not followed.
                if value.ty.element().is_some() {
                    Value::Stray
                } else {
                    Value::Other
                }
            }
            _ => {
                self.perhaps(|walk| value.operands(&mut |it| walk.consume(it)));
                Value::Other
            }
        }
    }

    fn consume(&mut self, value: &Expr) {
        let value = self.value(value);
        self.give_up_on(value);
    }

    /// A check lets null pass if the function tests for it, so here the pointer is never null.
    pub(super) fn truth(&mut self, condition: &Expr) -> Option<bool> {
        match &condition.kind {
            ExprKind::LogicalNot(operand) => self.truth(operand).map(|it| !it),
            ExprKind::Logical(op, left, right) => {
                let decisive = *op == LogicalOp::Or;
                match self.truth(left) {
                    Some(truth) if truth == decisive => Some(truth),
                    Some(_) => self.truth(right),
                    None => {
                        self.perhaps(|walk| _ = walk.truth(right));
                        None
                    }
                }
            }
            ExprKind::Compare(op @ (CompareOp::Equal | CompareOp::NotEqual), left, right)
                if is_null(right) =>
            {
                self.truth(left)
                    .map(|it| it == (*op == CompareOp::NotEqual))
            }
            ExprKind::Compare(op, left, right) => {
                let [left, right] = [left, right].map(|it| self.value(it));
                self.is_tested |= [left, right].iter().any(|it| it.blurred() == Value::Stray);
                let [left, right] = [left, right].map(|it| it.number()?.as_constant());
                Some(op.holds(left?.cmp(&right?)))
            }
            _ => match self.value(condition) {
                Value::Number(range) => range.as_constant().map(|it| it != 0),
                Value::Other => None,
                pointer => {
                    self.is_tested = true;
                    (pointer != Value::Stray).then_some(true)
                }
            },
        }
    }

    pub(super) fn converted(&mut self, value: Value, to: &CType) -> Value {
        let machine = self.dossier.ast.machine;
        match (value, to) {
            (Value::Number(range), &CType::Int(int)) => {
                let fits = |number| int.wrap(number, machine) == number;
                let is_wide = int.bytes(machine) >= machine.pointer_bytes;
                let keeps_count = |count| match count {
                    // An `int` that counts up to a `size_t` and overflows is wrong by itself.
                    _ if range.trend != Trend::Fixed => int.bytes(machine) >= 4,
                    Count::Argument(_) => int.bytes(machine) >= 4 && self.fits_in(count, to),
                    _ => {
                        !int.is_signed() && self.fits_in(count, to)
                            || is_wide && self.is_narrow(count)
                    }
                };
                match (range.lowest, range.highest.count, range.as_count()) {
                    (None, _, Some(Count::Argument(position))) if is_wide && !int.is_signed() => {
                        Value::Number(Range::of(Count::Size(position), Some(0)))
                    }
                    (None, _, Some(count)) if int.is_signed() && self.fits_in(count, to) => value,
                    (Some(lowest), None, _) if fits(lowest) && fits(range.highest.constant) => {
                        value
                    }
                    (Some(0..), Some(count), _) if keeps_count(count) => value,
                    _ => Value::Other,
                }
            }
            (Value::Number(_), _) | (_, CType::Void) => Value::Other,
            (_, CType::Pointer(_)) => value,
            _ => {
                self.give_up_on(value);
                Value::Other
            }
        }
    }

    /// Whether a type has as many bytes as the one that a count came in.
    fn fits_in(&self, count: Count, ty: &CType) -> bool {
        size_of(self.dossier.ast, ty).is_some_and(|bytes| bytes >= self.width_of(count))
    }

    fn is_narrow(&self, count: Count) -> bool {
        self.width_of(count) < self.dossier.ast.machine.pointer_bytes
    }

    fn width_of(&self, count: Count) -> u64 {
        let widest = self.dossier.ast.machine.pointer_bytes;
        match count {
            Count::Argument(position) | Count::Size(position) => match self.parameters[position] {
                CType::Int(int) if matches!(count, Count::Argument(_)) || !int.is_signed() => {
                    int.bytes(self.dossier.ast.machine)
                }
                _ => widest,
            },
            Count::Length => widest,
        }
    }

    fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr, ty: &CType) -> Value {
        let (first, second) = (self.value(left), self.value(right));
        let sign = if matches!(op, BinaryOp::Subtract(_)) {
            -1
        } else {
            1
        };
        match (left.ty.element(), right.ty.element()) {
            (Some(_), Some(_)) => return Value::Other,
            (Some(element), None) => return self.moved(first, sign, second, element),
            (None, Some(element)) => return self.moved(second, sign, first, element),
            (None, None) => {}
        }
        let number = first
            .number()
            .zip(second.number())
            .and_then(|(first, second)| {
                let scaled = |by, range| Range::constant(0).add(by, range);
                match (op, first.as_constant(), second.as_constant()) {
                    (BinaryOp::Add(_) | BinaryOp::Subtract(_), ..) => first.add(sign, second),
                    (BinaryOp::Multiply(_), _, Some(by)) => scaled(by, first),
                    (BinaryOp::Multiply(_), Some(by), _) => scaled(by, second),
                    (BinaryOp::ShiftLeft, _, Some(by @ 0..24)) => scaled(1 << by, first),
                    (BinaryOp::ShiftRight, Some(it @ 0..), Some(by @ 0..64)) => {
                        Some(Range::constant(it >> by))
                    }
                    (BinaryOp::Divide, Some(it), Some(by)) => {
                        it.checked_div(by).map(Range::constant)
                    }
                    _ => None,
                }
            });
        self.converted(number.map_or(Value::Other, Value::Number), ty)
    }

    pub(super) fn moved(
        &mut self,
        pointer: Value,
        sign: i128,
        by: Value,
        element: &CType,
    ) -> Value {
        let Value::Pointer(start) = pointer else {
            return pointer.blurred();
        };
        let each = size_of(self.dossier.ast, element).or((*element == CType::Void).then_some(1));
        let moved = || start.add(sign * i128::from(each?), by.number()?);
        moved().map_or(Value::Stray, Value::Pointer)
    }

    pub(super) fn address(&mut self, place: &Expr) -> Value {
        match &place.kind {
            ExprKind::Deref(pointer) => self.value(pointer),
            ExprKind::Index(array, index) => {
                let (array, index) = (self.value(array), self.value(index));
                self.moved(array, 1, index, &place.ty)
            }
            // The struct has to be there as a whole, which covers what is done with a member.
            ExprKind::Member(base, _) => {
                let (whole, ty) = match base.ty.element() {
                    Some(record) => (self.value(base), record),
                    None => (self.address(base), &base.ty),
                };
                self.access_object(whole, ty);
                Value::Other
            }
            ExprKind::Variable(_) | ExprKind::Global(_) => Value::Other,
            _ => {
                self.consume(place);
                Value::Other
            }
        }
    }

    fn place(&mut self, place: &Expr) -> Value {
        let address = self.address(place);
        if place.ty.is_array() {
            return address;
        }
        self.access_object(address, &place.ty);
        Value::Other
    }

    /// Memory of another type might not be aligned for it.
    fn access_object(&mut self, address: Value, ty: &CType) {
        let mut own = self.pointee;
        while let CType::Array(element, _) = own {
            own = element;
        }
        let bytes = size_of(self.dossier.ast, ty).filter(|&it| it == 1 || ty == own);
        let bytes = bytes.filter(|_| self.dossier.has_fixed_size(ty));
        self.access(address, bytes.map(|it| Range::constant(it.into())));
    }

    fn assign(&mut self, assignment: &Assignment) -> Value {
        let Assignment { target, value, .. } = assignment;
        let ExprKind::Variable(variable) = target.kind else {
            self.consume(value);
            self.place(target);
            return Value::Other;
        };
        let old = self.frame.variables[variable];
        let new = match assignment.operator {
            Some(op) => self.binary(op, target, value, &target.ty),
            None => self.value(value),
        };
        // An earlier statement of the loop would meet it on the next turn.
        if self.frame.loops > 0 && old.blurred() == Value::Other {
            self.give_up_on(new);
        }
        self.set(variable, new);
        if assignment.gives_old_value { old } else { new }
    }

    /// Whether only what names the variable can change it.
    pub(super) fn is_private(&self, variable: VariableRef) -> bool {
        let (dossier, function) = (self.dossier, self.frame.function);
        let summary = dossier.escapes().summary(function);
        (dossier.readable_body(function)).is_some_and(|it| !it.variables[variable].escapes)
            && summary.is_some_and(|it| !it.obscured.contains(&variable))
    }

    pub(super) fn set(&mut self, variable: VariableRef, value: Value) {
        match self.is_private(variable) {
            true => self.frame.variables[variable] = value,
            false => self.give_up_on(value),
        }
    }

    pub(super) fn call(&mut self, function: FunctionRef, arguments: Vec<Value>) -> Value {
        let dossier = self.dossier;
        if let Some(known) = dossier.known(function) {
            return self.call_known(known, &arguments, &[]);
        }
        let count = dossier.signature(function).parameters.len();
        let is_given = arguments.iter().any(|it| it.blurred() == Value::Stray);
        let body = dossier.readable_body(function).filter(|it| {
            is_given && self.calls_left > 0 && !it.block.has_label && arguments.len() == count
        });
        let Some(body) = body else {
            arguments.into_iter().for_each(|it| self.give_up_on(it));
            return Value::Other;
        };
        self.calls_left -= 1;
        let frame = Frame::of(function, vec![Value::Other; body.variables.len()]);
        let outer = std::mem::replace(&mut self.frame, frame);
        let context = (self.is_certain, self.turning);
        for (variable, argument) in arguments.into_iter().enumerate() {
            self.set(variable, argument);
        }
        for stmt in body.prologue.iter().chain([&body.block]) {
            self.stmt(stmt);
        }
        (self.is_certain, self.turning) = context;
        match std::mem::replace(&mut self.frame, outer).gives_pointer {
            true => Value::Stray,
            false => Value::Other,
        }
    }

    fn call_known(&mut self, known: Known, arguments: &[Value], written: &[Expr]) -> Value {
        let is_plain =
            |(position, it)| known.role(position) == Role::Format && prints_whole_strings(it);
        let prints_text = written.iter().enumerate().any(is_plain);
        let number = |position: usize| arguments.get(position)?.number();
        let length = Range::of(Count::Length, Some(0));
        let start = Value::Pointer(Range::constant(0));
        for (position, &argument) in arguments.iter().enumerate() {
            let bytes = match known.role(position) {
                Role::Value => continue,
                Role::Reads(Amount::Bytes(count)) | Role::Writes(Amount::Bytes(count)) => {
                    number(count)
                }
                Role::Reads(Amount::Items(size, count))
                | Role::Writes(Amount::Items(size, count)) => {
                    let product =
                        |a: usize, b| Range::constant(0).add(number(a)?.as_constant()?, number(b)?);
                    product(size, count).or(product(count, size))
                }
                Role::Reads(Amount::Text) if argument == start => length.add(1, Range::constant(1)),
                Role::Printed if argument == start && prints_text => {
                    length.add(1, Range::constant(1))
                }
                _ => None,
            };
            self.access(argument, bytes);
        }
        match (known.gives, arguments.first()) {
            (Gives::First, Some(first)) => first.blurred(),
            (Gives::Length, Some(&first)) if first == start => Value::Number(length),
            _ => Value::Other,
        }
    }
}
