//! Walks the program once, and unifies whatever its assignments and calls may make the same.

use std::collections::BTreeMap;

use super::classes::{Class, Classes};
use super::outside::Outside;
use super::{Allocation, PointsTo};
use crate::analysis::FieldId;
use crate::minic::*;

/// For a scalar, what it points at. For a struct or an array, a temporary place that holds it.
/// `None` if it cannot lead anywhere.
type Value = Option<Class>;

/// The variables of a function, or of one call of a helper.
#[derive(Clone)]
struct Frame {
    locals: Vec<Class>,
    result: Class,
    /// The call of the outermost helper that this is in.
    call: Option<NodeId>,
}

struct Walker<'a> {
    program: &'a Program,
    is_helper: &'a [bool],
    classes: Classes,
    outside: Outside<'a>,
    statics: BTreeMap<Allocation, Class>,
    /// The one that all calls of each function share, unless it is a helper.
    frames: Vec<Frame>,
    pointers: NodeMap<Expr, Vec<Class>>,
    /// What the numbers would point at that come of each read, copy, call or address.
    numbers: Vec<(NodeId, Class)>,
    /// What those are read from would point at.
    seen_as_numbers: Vec<Class>,
    addresses: Vec<Class>,
    made_pointers: Vec<(NodeId, Class)>,
}

pub fn solve(program: &Program, is_helper: &[bool]) -> PointsTo {
    let mut classes = Classes::default();
    let mut walker = Walker {
        program,
        is_helper,
        outside: Outside::new(program, &mut classes),
        classes,
        statics: BTreeMap::new(),
        frames: Vec::new(),
        pointers: NodeMap::default(),
        numbers: Vec::new(),
        seen_as_numbers: Vec::new(),
        addresses: Vec::new(),
        made_pointers: Vec::new(),
    };
    walker.frames = (program.function_ids().map(|id| walker.frame(id, None))).collect();
    let no_frame = Frame {
        locals: Vec::new(),
        result: walker.classes.fresh(),
        call: None,
    };
    for id in program.global_ids() {
        let (global, places) = (program.global(id), walker.fixed(Allocation::Global(id)));
        let value = walker.value(&no_frame, &global.value);
        walker.store(places, value, &global.ty);
        walker.share(&global.item, places, &global.ty);
    }
    for id in program.function_ids() {
        let (function, frame) = (program.function(id), walker.frames[id.index()].clone());
        for (parameter, &places) in function.parameters().iter().zip(&frame.locals) {
            walker.share(&function.item, places, &parameter.ty);
        }
        walker.share(&function.item, frame.result, &function.result);
        walker.body(&frame, function);
    }
    let Walker {
        classes,
        pointers,
        statics,
        outside,
        mut numbers,
        seen_as_numbers,
        addresses,
        made_pointers,
        ..
    } = walker;
    numbers.retain(|&(_, class)| classes.is_pointed_at(class));
    let contents = |id| classes.contents_within(statics[&Allocation::Global(id)]);
    let globals: Vec<_> = program.global_ids().map(contents).collect();
    let asked = pointers.facts().chain(&globals).flatten();
    let made = |test: &dyn Fn(Class) -> bool| {
        let found = made_pointers.iter().filter(|&&(_, class)| test(class));
        found.map(|&(id, _)| id).collect()
    };
    PointsTo {
        exposes_any: addresses.iter().any(|&it| classes.is_pointed_at(it)),
        made_and_followed: made(&|it| classes.is_accessed(it)),
        made_outside: made(&|it| classes.are_one(it, outside.numbers)),
        seen_as_numbers: (seen_as_numbers
            .into_iter()
            .map(|it| classes.representative(it)))
        .collect(),
        containment: classes.into_containment(asked.copied().chain([outside.numbers])),
        callers_numbers: outside.numbers,
        globals,
        pointers,
        smugglers: numbers.into_iter().map(|(id, _)| id).collect(),
    }
}

impl Walker<'_> {
    fn frame(&mut self, id: FunctionId, call: Option<NodeId>) -> Frame {
        let locals = 0..self.program.function(id).locals.len() as u32;
        let allocate = |local| self.classes.allocate(Allocation::Local(id, LocalId(local)));
        Frame {
            locals: locals.map(allocate).collect(),
            result: self.classes.fresh(),
            call,
        }
    }

    /// The class of a global or a string.
    fn fixed(&mut self, allocation: Allocation) -> Class {
        let entry = self.statics.entry(allocation);
        *entry.or_insert_with(|| self.classes.allocate(allocation))
    }

    fn share(&mut self, item: &Item, places: Class, ty: &Type) {
        if item.crossing.is_some() && self.program.holds_pointer(ty) {
            (self.outside).share_with_untranslated(&mut self.classes, places);
        }
        if item.crossing.is_some() {
            (self.outside).share_numbers(&mut self.classes, places, ty);
        }
        if item.public {
            (self.outside).share_with_caller(&mut self.classes, places, ty);
        }
    }

    fn body(&mut self, frame: &Frame, function: &Function) {
        walk_statements(&function.body, &mut |stmt| match &stmt.kind {
            StmtKind::Assign(place, expr) => {
                let (places, value) = (self.place(frame, place), self.value(frame, expr));
                self.store(places, value, &expr.ty);
            }
            StmtKind::Return(Some(expr)) => {
                let value = self.value(frame, expr);
                self.store(frame.result, value, &expr.ty);
            }
            StmtKind::Loop(_, LoopKind::Range(range), _) => {
                let value = self.combine(frame, [&range.start, &range.end]);
                self.store(frame.locals[range.counter.index()], value, &range.start.ty);
            }
            _ => stmt.expressions(&mut |expr| _ = self.value(frame, expr)),
        });
    }

    fn place(&mut self, frame: &Frame, place: &Place) -> Class {
        match &place.kind {
            PlaceKind::Local(local) => frame.locals[local.index()],
            PlaceKind::Global(id) => self.fixed(Allocation::Global(*id)),
            PlaceKind::String(id) => self.fixed(Allocation::String(*id)),
            PlaceKind::Deref(pointer) => {
                let places = self.pointer(frame, pointer);
                self.classes.access(places, self.program.size_of(&place.ty));
                places
            }
            PlaceKind::Field(base, _) => {
                let places = self.place(frame, base);
                let field = FieldId::at(place).expect("only a record has fields");
                self.classes.field(places, field, self.program)
            }
            PlaceKind::Index(array, index) => {
                self.value(frame, index);
                self.place(frame, array)
            }
        }
    }

    fn pointer(&mut self, frame: &Frame, pointer: &Expr) -> Class {
        (self.value(frame, pointer)).unwrap_or_else(|| self.classes.fresh())
    }

    fn value(&mut self, frame: &Frame, expr: &Expr) -> Value {
        let value = match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Constant(_) | ExprKind::Zero => None,
            ExprKind::Read(place) => {
                let places = self.place(frame, place);
                self.load(places, &expr.ty, Some(expr))
            }
            ExprKind::AddressOf(place) => Some(self.place(frame, place)),
            ExprKind::Cast(operand) => self.value(frame, operand),
            ExprKind::Offset(pointer, _, count) => {
                self.value(frame, count);
                let places = self.pointer(frame, pointer);
                if constant_value(self.program, count) != Some(0) {
                    self.classes.walk(places);
                }
                Some(places)
            }
            ExprKind::Address(pointer) => {
                let places = self.pointer(frame, pointer);
                let number = self.number_from(places, expr);
                self.addresses.push(number);
                Some(number)
            }
            ExprKind::FromAddress(number) => {
                let places = self.pointer(frame, number);
                self.made_pointers.push((expr.id(), places));
                Some(places)
            }
            ExprKind::Aggregate(parts) => self.aggregate(frame, &expr.ty, parts),
            ExprKind::Conditional(condition, then, otherwise) => {
                self.value(frame, condition);
                let either = self.classes.fresh();
                for arm in [then, otherwise] {
                    let value = self.value(frame, arm);
                    self.store(either, value, &expr.ty);
                }
                self.load(either, &expr.ty, None)
            }
            ExprKind::Call(callee, arguments) => self.call(frame, expr, *callee, arguments),
            ExprKind::Memory(op, arguments) => self.memory(frame, expr, *op, arguments),
            ExprKind::Unary(_, operand) => self.combine(frame, [&**operand]),
            ExprKind::Binary(_, left, right) => self.combine(frame, [&**left, right]),
            ExprKind::Primitive(_, operands) => self.combine(frame, operands),
            ExprKind::Compare(..) | ExprKind::Logical(..) | ExprKind::Difference(..) => {
                expr.children(&mut |child| _ = self.value(frame, child));
                None
            }
        };
        if let Some(places) = value.filter(|_| expr.ty.is_pointer()) {
            self.classes.point_at(places);
            let mut classes = self.pointers.remove(expr).unwrap_or_default();
            classes.push(places);
            self.pointers.set(expr, classes);
        }
        value
    }

    /// Arithmetic on an address moves it, or tags it.
    fn combine<'e>(
        &mut self,
        frame: &Frame,
        operands: impl IntoIterator<Item = &'e Expr>,
    ) -> Value {
        let mut result = None;
        for operand in operands {
            if let Some(from) = self.value(frame, operand) {
                let to = *result.get_or_insert_with(|| self.classes.fresh());
                self.classes.walk(to);
                self.classes.unify_if_pointed_at(from, to);
            }
        }
        result
    }

    /// A number of its own, so that it is known whether just this one becomes a pointer.
    fn number_from(&mut self, places: Class, source: &Expr) -> Class {
        let number = self.classes.fresh();
        self.classes.unify_if_pointed_at(places, number);
        self.seen_as_numbers.push(places);
        self.numbers.push((source.id(), number));
        number
    }

    fn aggregate(&mut self, frame: &Frame, ty: &Type, parts: &[Expr]) -> Value {
        let whole = self.classes.fresh();
        for (index, part) in parts.iter().enumerate() {
            let Some(value) = self.value(frame, part) else {
                continue;
            };
            let places = match *ty {
                Type::Record(record) => {
                    (self.classes).field(whole, FieldId { record, index }, self.program)
                }
                _ => whole,
            };
            self.store(places, Some(value), &part.ty);
        }
        Some(whole)
    }

    /// `source` is the expression that is asked about for the numbers in it.
    fn load(&mut self, places: Class, ty: &Type, source: Option<&Expr>) -> Value {
        match (ty, source) {
            (Type::Void, _) => None,
            (Type::Array(..) | Type::Record(_), _) => {
                let temporary = self.classes.fresh();
                self.copy(temporary, places, ty, source);
                Some(temporary)
            }
            (Type::Pointer(_), _) | (_, None) => Some(self.classes.content(places)),
            (_, Some(source)) => {
                let content = self.classes.content(places);
                Some(self.number_from(content, source))
            }
        }
    }

    fn store(&mut self, places: Class, value: Value, ty: &Type) {
        let Some(value) = value else { return };
        if let Type::Array(..) | Type::Record(_) = ty {
            return self.copy(places, value, ty, None);
        }
        let content = self.classes.content(places);
        if ty.is_pointer() {
            self.classes.point_at(content);
        }
        self.classes.unify_if_pointed_at(value, content);
    }

    fn copy(&mut self, to: Class, from: Class, ty: &Type, source: Option<&Expr>) {
        let ty = ty.innermost();
        let &Type::Record(record) = ty else {
            let value = self.load(from, ty, source);
            return self.store(to, value, ty);
        };
        for field in FieldId::all(self.program, record) {
            let [to, from] = [to, from].map(|it| self.classes.field(it, field, self.program));
            self.copy(to, from, &field.of(self.program).ty, source);
        }
    }

    fn call(&mut self, frame: &Frame, call: &Expr, id: FunctionId, arguments: &[Expr]) -> Value {
        let (callee, is_helper) = (self.program.function(id), self.is_helper[id.index()]);
        let inner = is_helper.then(|| self.frame(id, frame.call.or(Some(call.id()))));
        for (index, argument) in arguments.iter().enumerate() {
            let value = self.value(frame, argument);
            let parameter = inner.as_ref().unwrap_or(&self.frames[id.index()]).locals[index];
            self.store(parameter, value, &argument.ty);
        }
        if let Some(inner) = &inner {
            self.body(inner, callee);
        }
        let result = inner.as_ref().unwrap_or(&self.frames[id.index()]).result;
        self.load(result, &call.ty, Some(call))
    }

    fn memory(&mut self, frame: &Frame, call: &Expr, op: MemoryOp, arguments: &[Expr]) -> Value {
        let values: Vec<_> = arguments.iter().map(|it| self.value(frame, it)).collect();
        match (op, &values[..]) {
            (MemoryOp::Allocate(_) | MemoryOp::Reallocate(_), [old, ..]) => {
                let site = frame.call.unwrap_or(call.id());
                let new = self.classes.allocate(Allocation::Heap(site));
                if let (MemoryOp::Reallocate(_), &Some(old)) = (op, old) {
                    self.classes.unify(old, new);
                }
                return Some(new);
            }
            (MemoryOp::Copy, &[Some(to), Some(from), _]) => {
                let [to_ty, from_ty] =
                    [0, 1].map(|it| arguments[it].without_void_casts().ty.pointee());
                let same = to_ty.filter(|&ty| to_ty == from_ty && *ty != Type::Void);
                self.span(to, &arguments[0], &arguments[2]);
                self.span(from, &arguments[1], &arguments[2]);
                self.copy(to, from, same.unwrap_or(&Type::U8), Some(call));
            }
            (MemoryOp::Fill, &[Some(to), byte, _]) => {
                self.classes.access(to, 1);
                self.store(to, byte, &Type::U8);
            }
            (MemoryOp::External(index), _) => {
                let external = &self.program.externals.operations[index];
                for (index, (operand, value)) in arguments.iter().zip(values).enumerate() {
                    let is_lent_numbers = operand.ty.pointee_or_self().innermost().is_number()
                        && !external.access(index).is_some_and(|it| it.kept);
                    if let Some(places) = value.filter(|_| !is_lent_numbers) {
                        (self.outside).share_with_untranslated(&mut self.classes, places);
                    } else if operand.ty.is_number() {
                        let passed = self.passed_number(&operand.ty);
                        self.store(passed, value, &operand.ty);
                    }
                }
                let result = self.passed_number(&call.ty);
                return self.load(result, &call.ty, Some(call));
            }
            _ => {}
        }
        None
    }

    /// A place for an argument or a result of untranslated code.
    fn passed_number(&mut self, ty: &Type) -> Class {
        let place = self.classes.fresh();
        self.outside.share_numbers(&mut self.classes, place, ty);
        place
    }

    /// A copy of more than a member runs on into those after it.
    fn span(&mut self, places: Class, pointer: &Expr, size: &Expr) {
        let pointer = pointer.without_void_casts();
        let size = constant_value(self.program, size).map(|it| it as u64);
        let unit = self.program.size_of(pointer.ty.pointee_or_self());
        self.classes.access(places, unit);
        if size.is_none_or(|size| size > unit) {
            self.classes.walk(places);
        }
        // Elsewhere the class may have smaller arrays too, which this call is not for.
        if let (ExprKind::AddressOf(_), Some(size)) = (&pointer.kind, size) {
            self.classes.access(places, size);
        }
    }
}
