//! Follows pointers through one body, in no particular order, until no variable gains an origin.

use std::collections::BTreeSet;

use super::points_to::{Origins, PointsTo};
use super::{Effect, EscapeSummary, Escapes, Origin};
use crate::clang::ast::*;
use crate::clang::survey::Symbol;
use crate::cut::Dossier;
use crate::cut::reading::syntax::{constant, field_of, is_null, size_of};
use crate::minic::BinaryOp;
use crate::source::Span;

/// Stands for all compound literals, and for structs that are values.
const TEMPORARY: VariableRef = usize::MAX;

/// A mask or a divisor up to this tests an address's alignment, and leaves too little to rebuild it.
const WIDEST_ALIGNMENT: i128 = 64;

pub struct Tracker<'a> {
    pub dossier: Dossier<'a>,
    pub callees: &'a Escapes,
    pub function: FunctionRef,
    pub pointers: PointsTo,
    pub called: BTreeSet<FunctionRef>,
    body: &'a Body,
    statement: Span,
    /// The value of the latest statement, which may be that of a statement expression.
    latest: Origins,
}

/// Also gives the functions whose summaries it rests on.
pub fn summarise(
    dossier: Dossier,
    callees: &Escapes,
    function: FunctionRef,
) -> (EscapeSummary, BTreeSet<FunctionRef>) {
    let Some(body) = dossier.readable_body(function) else {
        return Default::default();
    };
    let mut tracker = Tracker {
        dossier,
        callees,
        function,
        body,
        pointers: PointsTo::new(dossier.signature(function).parameters.len()),
        called: BTreeSet::new(),
        statement: body.block.span,
        latest: Origins::new(),
    };
    while tracker.pointers.take_growth() {
        for stmt in body.prologue.iter().chain([&body.block]) {
            tracker.stmt(stmt);
        }
    }
    let mut summary = tracker.pointers.summary;
    (summary.returned).retain(|it| !matches!(it, Origin::Local(_)));
    (summary, tracker.called)
}

impl Tracker<'_> {
    fn stmt(&mut self, stmt: &Stmt) {
        let outer = std::mem::replace(&mut self.statement, stmt.span);
        match &stmt.kind {
            StmtKind::Expr(value) => self.latest = self.value(value),
            StmtKind::Declare(variable, Some(value)) => {
                let origins = self.value(value);
                self.pointers.hold(*variable, origins);
            }
            StmtKind::Return(Some(value)) => {
                let origins = self.value(value);
                self.pointers.summary.returned.extend(origins);
            }
            StmtKind::Unsupported(_) => self.unreadable(),
            _ => {
                stmt.expressions(&mut |it| drop(self.value(it)));
                stmt.statements(&mut |it| self.stmt(it));
            }
        }
        self.statement = outer;
    }

    /// Anything may happen to each variable that the current statement names or declares.
    fn unreadable(&mut self) {
        let (symbols, span) = (&self.dossier.ast.survey.symbols, self.statement);
        let surveyed = symbols.get(&Symbol::Function(self.function));
        let is_all = matches!(self.body.block.kind, StmtKind::Unsupported(_));
        let names = surveyed.and_then(|it| it.mentions.within(span).filter(|_| !is_all));
        let is_named = |name: &str| names.as_ref().is_none_or(|it| it.contains(name));
        let mut origins = Origins::new();
        for (index, variable) in self.body.variables.iter().enumerate() {
            if is_named(&variable.name) {
                origins.insert(Origin::Local(index));
                self.pointers.summary.obscured.insert(index);
            }
        }
        for &used in surveyed.iter().flat_map(|it| &it.uses) {
            if let Symbol::Global(global) = used
                && is_named(&self.dossier.declaration(used).name)
            {
                origins.insert(Origin::Global(global, 0));
            }
        }
        self.pointers.lose(origins);
    }

    /// The objects that an expression is part of.
    fn place(&mut self, place: &Expr) -> Origins {
        match &place.kind {
            ExprKind::Variable(variable) => [Origin::Local(*variable)].into(),
            ExprKind::Global(global) => [Origin::Global(*global, 0)].into(),
            ExprKind::Deref(pointer) => self.value(pointer),
            ExprKind::Index(array, index) => {
                self.value(index);
                self.value(array)
            }
            ExprKind::Member(base, name) => {
                let whole = match base.ty.element() {
                    Some(_) => self.value(base),
                    None => self.place(base),
                };
                let ast = self.dossier.ast;
                if field_of(ast, base, name).is_none_or(|it| ast.records[it.0].is_union) {
                    self.pointers.pun(&whole);
                }
                whole
            }
            ExprKind::String(_) | ExprKind::Function(_) => Origins::new(),
            ExprKind::CompoundLiteral(list) => self.temporary(list),
            _ => self.temporary(place),
        }
    }

    fn temporary(&mut self, value: &Expr) -> Origins {
        let origins = self.value(value);
        self.pointers.hold(TEMPORARY, origins);
        [Origin::Local(TEMPORARY)].into()
    }

    fn load(&mut self, place: &Expr) -> Origins {
        let objects = self.place(place);
        if place.ty.is_array() || matches!(place.ty, CType::Function(_)) {
            return objects;
        }
        self.pointers.mark(&objects, Effect::FOLLOWED);
        if !self.dossier.holds_pointer(&place.ty) && !matches!(place.kind, ExprKind::Variable(_)) {
            if !is_declared(place) {
                self.pointers.pun(&objects);
            }
            return Origins::new();
        }
        let mut loaded = self.pointers.contents(&objects);
        if let Some((record, index)) = self.field(place) {
            loaded.insert(Origin::Field(record, index));
        }
        loaded
    }

    /// The field that a place is, or is an element of.
    fn field(&self, place: &Expr) -> Option<(RecordRef, usize)> {
        match &place.kind {
            ExprKind::Member(base, name) => field_of(self.dossier.ast, base, name),
            ExprKind::Index(array, _) | ExprKind::Deref(array) => self.field(array),
            _ => None,
        }
    }

    pub(super) fn store(&mut self, place: &Expr, origins: Origins) {
        let objects = self.place(place);
        self.pointers
            .mark(&objects, Effect::FOLLOWED | Effect::WRITTEN);
        let stays_in_sight =
            matches!(place.kind, ExprKind::Variable(_)) || self.dossier.holds_pointer(&place.ty);
        match variable_around(place).filter(|_| stays_in_sight) {
            Some(variable) => self.pointers.hold(variable, origins),
            None => self.pointers.lose(origins),
        }
    }

    pub(super) fn value(&mut self, value: &Expr) -> Origins {
        match &value.kind {
            ExprKind::Variable(_)
            | ExprKind::Global(_)
            | ExprKind::Member(..)
            | ExprKind::Index(..)
            | ExprKind::Deref(_)
            | ExprKind::CompoundLiteral(_) => self.load(value),
            ExprKind::AddressOf(place) => self.place(place),
            ExprKind::Named(_, operand) | ExprKind::Unary(_, operand) => self.value(operand),
            ExprKind::Cast { operand, .. } => self.cast(operand, &value.ty),
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right),
            ExprKind::Comma(first, second) => {
                self.value(first);
                self.value(second)
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                let tested = self.value(condition);
                let mut origins = then.as_ref().map_or(tested, |it| self.value(it));
                origins.extend(self.value(otherwise));
                origins
            }
            ExprKind::Assign(assignment) => {
                let Assignment { target, value, .. } = &**assignment;
                let origins = match assignment.operator {
                    Some(op) => self.binary(op, target, value),
                    None => self.value(value),
                };
                self.store(target, origins.clone());
                origins
            }
            ExprKind::Call(callee, arguments) => self.call(callee, arguments),
            ExprKind::List(items) => {
                let mut held = Origins::new();
                for Initialiser { value: item, .. } in items {
                    let origins = self.value(item);
                    let is_pointer = |ty: &CType| self.dossier.holds_pointer(&ty.decayed());
                    match matches!(item.kind, ExprKind::List(_)) || is_pointer(&item.ty) {
                        true => held.extend(origins),
                        false => self.pointers.lose(origins),
                    }
                }
                held
            }
            ExprKind::Statements(block) => {
                self.stmt(block);
                std::mem::take(&mut self.latest)
            }
            ExprKind::Unsupported(_) => {
                self.unreadable();
                Origins::new()
            }
            ExprKind::Compare(_, left, right) => {
                let (first, second) = (self.value(left), self.value(right));
                self.pointers.measure(&first, &second);
                Origins::new()
            }
            ExprKind::Logical(..) | ExprKind::LogicalNot(_) => {
                value.operands(&mut |it| drop(self.value(it)));
                Origins::new()
            }
            ExprKind::VaArg(list) => {
                let ast = self.dossier.ast;
                let origins = self.value(list);
                match size_of(ast, &value.ty) {
                    Some(bytes) if bytes < ast.machine.pointer_bytes => Origins::new(),
                    _ => origins,
                }
            }
            ExprKind::Int(..)
            | ExprKind::Float(_)
            | ExprKind::String(_)
            | ExprKind::Function(_)
            | ExprKind::SizeOf(_) => Origins::new(),
        }
    }

    fn cast(&mut self, operand: &Expr, to: &CType) -> Origins {
        let origins = self.value(operand);
        if let Some(pointee) = to.element() {
            let keeps_its_type = match operand.ty.element() {
                Some(CType::Void) | None => self.dossier.holds_pointer(pointee),
                Some(from) => from == pointee,
            };
            if matches!(pointee, CType::Record(_)) && operand.ty.element() != Some(pointee) {
                self.pointers.mark(&origins, Effect::ENCLOSED);
            }
            if !keeps_its_type && *pointee != CType::Void {
                self.pointers.pun(&origins);
            }
        }
        match to {
            CType::Bool | CType::Void => Origins::new(),
            _ => origins,
        }
    }

    fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Origins {
        let (mut first, second) = (self.value(left), self.value(right));
        let is_move = left.ty.element().is_some() && right.ty.element().is_none();
        if matches!(op, BinaryOp::Subtract(_) | BinaryOp::Xor) && !is_move {
            self.pointers.measure(&first, &second);
        }
        let is_pointer = |it: &Expr| it.ty.element().is_some() && !is_null(it);
        let is_small = |it| (0..=WIDEST_ALIGNMENT).contains(&it);
        match (is_pointer(left), is_pointer(right)) {
            (true, true) => Origins::new(),
            (true, false) => first,
            (false, true) => second,
            _ if matches!(op, BinaryOp::And | BinaryOp::Remainder)
                && constant(self.dossier.ast, right).is_some_and(is_small) =>
            {
                Origins::new()
            }
            _ => {
                first.extend(second);
                first
            }
        }
    }
}

/// Whether a place is sure to have its type: it is a variable, a field, or an element of one.
fn is_declared(place: &Expr) -> bool {
    match &place.kind {
        ExprKind::Variable(_) | ExprKind::Global(_) | ExprKind::Member(..) => true,
        ExprKind::Index(array, _) => array.ty.is_array() && is_declared(array),
        _ => false,
    }
}

/// The variable that a place is part of, if no pointer is followed to get there.
fn variable_around(place: &Expr) -> Option<VariableRef> {
    match &place.kind {
        ExprKind::Variable(variable) => Some(*variable),
        ExprKind::Member(base, _) if base.ty.element().is_none() => variable_around(base),
        ExprKind::Index(array, _) if array.ty.is_array() => variable_around(array),
        _ => None,
    }
}
