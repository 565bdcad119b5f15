//! Follows pointers through one body, in no particular order.
//!
//! A pointer stays in sight while it is in the function's own variables, even as an integer. It is
//! lost once it is stored through a pointer or in a global, read as bytes, or given to code that we
//! cannot read. So a value that is loaded from anywhere else needs no origin.

use std::collections::{BTreeMap, BTreeSet};

use super::effects::{DEEPEST, Effect, Effects, Origin, Summary};
use super::syntax::{bare, constant, field_of, is_null, size_of};
use super::system::{Gives, Role};
use crate::clang::ast::*;
use crate::clang::survey::Symbol;
use crate::cut::Dossier;
use crate::minic::BinaryOp;
use crate::source::Span;

type Origins = BTreeSet<Origin>;

/// Stands for all compound literals, and for structs that are values.
const TEMPORARY: VariableRef = usize::MAX;

/// A mask or a divisor up to this tests an address's alignment, and leaves too little to rebuild it.
const WIDEST_ALIGNMENT: i128 = 64;

struct Flow<'a> {
    dossier: Dossier<'a>,
    callees: &'a Effects,
    function: FunctionRef,
    body: &'a Body,
    held: BTreeMap<VariableRef, Origins>,
    has_grown: bool,
    summary: Summary,
    called: BTreeSet<FunctionRef>,
    statement: Span,
    /// The value of the latest statement, which may be that of a statement expression.
    latest: Origins,
}

/// Also gives the functions whose summaries it rests on.
pub fn summarise(
    dossier: Dossier,
    callees: &Effects,
    function: FunctionRef,
) -> (Summary, BTreeSet<FunctionRef>) {
    let Some(body) = dossier.readable_body(function) else {
        return Default::default();
    };
    let parameters = 0..dossier.signature(function).parameters.len();
    let mut flow = Flow {
        dossier,
        callees,
        function,
        body,
        held: (parameters.map(|it| (it, [Origin::Argument(it, 0)].into()))).collect(),
        has_grown: true,
        summary: Summary::default(),
        called: BTreeSet::new(),
        statement: body.block.span,
        latest: Origins::new(),
    };
    while std::mem::take(&mut flow.has_grown) {
        for stmt in body.prologue.iter().chain([&body.block]) {
            flow.stmt(stmt);
        }
    }
    let returned = &mut flow.summary.returned;
    returned.retain(|it| !matches!(it, Origin::Local(_)));
    (flow.summary, flow.called)
}

impl Flow<'_> {
    /// The origins of the pointers that are stored at these addresses.
    fn contents(&self, addresses: &Origins) -> Origins {
        let deeper = |depth: u8| (depth + 1).min(DEEPEST);
        let mut contents = Origins::new();
        for &address in addresses {
            match address {
                Origin::Argument(it, depth) => {
                    contents.extend([Origin::Argument(it, deeper(depth))])
                }
                Origin::Global(it, depth) => contents.extend([Origin::Global(it, deeper(depth))]),
                Origin::Local(it) => contents.extend(self.held.get(&it).into_iter().flatten()),
                Origin::Field(..) => {}
            }
        }
        contents
    }

    /// These, and all that they lead to.
    fn reachable(&self, mut origins: Origins) -> Origins {
        loop {
            let count = origins.len();
            origins.extend(self.contents(&origins));
            if origins.len() == count {
                return origins;
            }
        }
    }

    fn mark(&mut self, origins: &Origins, effect: Effect) {
        for &origin in origins {
            if effect != Effect::NONE && !matches!(origin, Origin::Local(_)) {
                let known = self.summary.effects.entry(origin).or_default();
                *known = *known | effect;
            }
        }
    }

    fn lose(&mut self, origins: Origins) {
        let lost = self.reachable(origins);
        self.mark(&lost, Effect::ANYTHING);
        let arguments = lost
            .into_iter()
            .filter(|it| matches!(it, Origin::Argument(..)));
        self.summary.lost_here.extend(arguments);
    }

    /// The memory at these addresses is used as another type than it has.
    fn pun(&mut self, addresses: &Origins) {
        self.lose(self.contents(addresses));
    }

    fn hold(&mut self, variable: VariableRef, origins: Origins) {
        let held = self.held.entry(variable).or_default();
        let count = held.len();
        held.extend(origins);
        self.has_grown |= held.len() > count;
    }

    fn stmt(&mut self, stmt: &Stmt) {
        let outer = std::mem::replace(&mut self.statement, stmt.span);
        match &stmt.kind {
            StmtKind::Expr(value) => self.latest = self.value(value),
            StmtKind::Declare(variable, Some(value)) => {
                let origins = self.value(value);
                self.hold(*variable, origins);
            }
            StmtKind::Return(Some(value)) => {
                let origins = self.value(value);
                self.summary.returned.extend(origins);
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
                self.summary.obscured.insert(index);
            }
        }
        for &used in surveyed.iter().flat_map(|it| &it.uses) {
            if let Symbol::Global(global) = used
                && is_named(&self.dossier.declaration(used).name)
            {
                origins.insert(Origin::Global(global, 0));
            }
        }
        self.lose(origins);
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
                    self.pun(&whole);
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
        self.hold(TEMPORARY, origins);
        [Origin::Local(TEMPORARY)].into()
    }

    fn load(&mut self, place: &Expr) -> Origins {
        let objects = self.place(place);
        if place.ty.is_array() || matches!(place.ty, CType::Function(_)) {
            return objects;
        }
        self.mark(&objects, Effect::FOLLOWED);
        if !self.dossier.holds_pointer(&place.ty) && !matches!(place.kind, ExprKind::Variable(_)) {
            if !is_declared(place) {
                self.pun(&objects);
            }
            return Origins::new();
        }
        let mut loaded = self.contents(&objects);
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

    fn store(&mut self, place: &Expr, origins: Origins) {
        let objects = self.place(place);
        self.mark(&objects, Effect::FOLLOWED | Effect::WRITTEN);
        let stays_in_sight =
            matches!(place.kind, ExprKind::Variable(_)) || self.dossier.holds_pointer(&place.ty);
        match variable_around(place).filter(|_| stays_in_sight) {
            Some(variable) => self.hold(variable, origins),
            None => self.lose(origins),
        }
    }

    fn value(&mut self, value: &Expr) -> Origins {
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
                        false => self.lose(origins),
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
                self.measure(&first, &second);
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
                self.mark(&origins, Effect::ENCLOSED);
            }
            if !keeps_its_type && *pointee != CType::Void {
                self.pun(&origins);
            }
        }
        match to {
            CType::Bool | CType::Void => Origins::new(),
            _ => origins,
        }
    }

    /// A pointer that is measured against itself shows nothing of where it lies.
    fn measure(&mut self, first: &Origins, second: &Origins) {
        let both = first | second;
        if !first.is_empty() && !second.is_empty() && both.len() > 1 {
            self.mark(&both, Effect::MEASURED);
        }
    }

    fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Origins {
        let (mut first, second) = (self.value(left), self.value(right));
        let is_move = left.ty.element().is_some() && right.ty.element().is_none();
        if matches!(op, BinaryOp::Subtract(_) | BinaryOp::Xor) && !is_move {
            self.measure(&first, &second);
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

    fn call(&mut self, callee: &Expr, arguments: &[Expr]) -> Origins {
        let Some(function) = callee.named_function() else {
            self.summary.calls_by_pointer = true;
            self.value(callee);
            for argument in arguments {
                let origins = self.value(argument);
                self.lose(origins);
            }
            return Origins::new();
        };
        self.called.insert(function);
        let known = self.dossier.known(function);
        self.summary.may_leave |= known.is_some_and(|it| it.gives == Gives::Elsewhere)
            || self
                .callees
                .summary(function)
                .is_some_and(|it| it.may_leave);
        let mut levels: Vec<[Origins; DEEPEST as usize + 1]> = Vec::new();
        for (position, argument) in arguments.iter().enumerate() {
            let given = self.value(argument);
            match known.map(|it| it.role(position)) {
                Some(Role::Starts) => {
                    let rest = self.dossier.signature(self.function).parameters.len();
                    self.store(bare(argument), [Origin::Argument(rest, 0)].into());
                }
                Some(Role::End) => self.store_through(argument, levels[0][0].clone()),
                Some(Role::Printed) if argument.ty.element().is_some_and(is_counter) => {
                    self.mark(&given, Effect::WRITTEN)
                }
                _ => {}
            }
            let behind = self.contents(&given);
            let beyond = self.reachable(self.contents(&behind));
            levels.push([given, behind, beyond]);
            for (depth, origins) in (0..).zip(&levels[position]) {
                self.pass(origins, (function, position, depth));
            }
        }
        let mut result = Origins::new();
        for origin in self.callees.returned(self.dossier, function) {
            match origin {
                Origin::Argument(position, depth) => {
                    let is_rest = position == self.dossier.signature(function).parameters.len()
                        && known.is_none();
                    let given =
                        levels
                            .iter()
                            .skip(position)
                            .take(if is_rest { usize::MAX } else { 1 });
                    result.extend(given.flat_map(|it| &it[usize::from(depth)]));
                }
                _ => result.extend([origin]),
            }
        }
        result
    }

    fn pass(
        &mut self,
        origins: &Origins,
        to @ (callee, position, depth): (FunctionRef, usize, u8),
    ) {
        if origins.is_empty() {
            return;
        }
        self.mark(
            origins,
            self.callees.on(self.dossier, callee, position, depth),
        );
        for &origin in origins {
            if matches!(origin, Origin::Argument(..)) {
                self.summary.passed.entry(origin).or_default().insert(to);
            }
        }
    }

    fn store_through(&mut self, pointer: &Expr, origins: Origins) {
        match &bare(pointer).kind {
            ExprKind::AddressOf(place) => self.store(place, origins),
            _ if is_null(pointer) => {}
            _ => self.lose(origins),
        }
    }
}

/// Whether `%n` could store in it.
fn is_counter(ty: &CType) -> bool {
    matches!(ty, CType::Int(int) if *int != crate::minic::IntType::U8)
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
