//! Reduces a function to what it does with pointers. Equal terms are shared, so a body that follows
//! one pointer a thousand times leaves one term.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Effect;
use super::flags::Flags;
use super::origins::{Origin, Route};
use super::slots::{Slot, Slots};
use super::versions::Versions;
use crate::analysis::FieldId;
use crate::analysis::points_to::PointsTo;
use crate::minic::*;

/// An index into the terms. Each is made of earlier ones.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TermId(pub usize);

/// `None` for a value that has no pointer in it.
pub type Pointers = Option<TermId>;

/// The pointers in a value.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Term {
    Only(Origin),
    /// What a local holds.
    Value {
        variable: LocalId,
        version: LocalId,
    },
    Derived(TermId, Route),
    Loaded(TermId, Slot),
    /// All that can be reached from there, through any number of other pointers.
    Behind(TermId),
    Either(TermId, TermId),
    /// The result. Working it out also does to the arguments what the callee does.
    Call(FunctionId, Vec<Pointers>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Action {
    /// Into a version of a variable whose address is never taken.
    Assign(LocalId, TermId),
    Store {
        address: Pointers,
        slot: Slot,
        value: TermId,
    },
    Return(TermId),
}

impl Action {
    pub fn last_term(self) -> usize {
        match self {
            Action::Assign(_, value) | Action::Return(value) => value.0,
            Action::Store { address, value, .. } => address.map_or(0, |it| it.0).max(value.0),
        }
    }
}

#[derive(Default)]
pub struct Constraints {
    /// With what is done through each.
    pub terms: Vec<(Term, Effect)>,
    pub actions: Vec<Action>,
}

/// All that the constraints of a function depend on, other than its code.
pub struct Surroundings<'a> {
    pub program: &'a Program,
    pub points_to: &'a PointsTo,
    pub slots: &'a Slots,
    /// For each function that is solved and keeps an argument, the parameters that may be flags.
    pub flags: Vec<Vec<LocalId>>,
    /// Where the summary of such a call is, after those of the functions.
    pub with_flags: BTreeMap<(FunctionId, Flags), FunctionId>,
}

impl Surroundings<'_> {
    pub fn flags_of(&self, callee: FunctionId, arguments: &[Expr]) -> Option<Flags> {
        Flags::of(self.program, &self.flags[callee.index()], arguments)
    }

    fn summary_for(&self, callee: FunctionId, arguments: &[Expr]) -> FunctionId {
        let flags = self.flags_of(callee, arguments);
        let narrower = flags.and_then(|it| self.with_flags.get(&(callee, it)));
        narrower.copied().unwrap_or(callee)
    }

    pub fn collect(&self, function: FunctionId, flags: &Flags) -> Constraints {
        collect(self, self.program.function(function), flags)
    }
}

struct Collector<'a> {
    surroundings: &'a Surroundings<'a>,
    flags: &'a Flags,
    program: &'a Program,
    points_to: &'a PointsTo,
    slots: &'a Slots,
    addressed: Vec<bool>,
    /// For each local, whether it is a struct or an array, which can be assigned in part.
    has_parts: Vec<bool>,
    versions: Versions,
    /// The largest value of each counter whose range is constant.
    counters: FxHashMap<LocalId, i128>,
    constraints: Constraints,
    known_terms: FxHashMap<Term, TermId>,
    known_actions: FxHashSet<Action>,
}

fn collect(surroundings: &Surroundings, function: &Function, flags: &Flags) -> Constraints {
    let mut collector = Collector {
        surroundings,
        flags,
        program: surroundings.program,
        points_to: surroundings.points_to,
        slots: surroundings.slots,
        addressed: function.addressed_locals(),
        has_parts: (function.locals.iter())
            .map(|it| matches!(it.ty, Type::Record(_) | Type::Array(..)))
            .collect(),
        versions: Versions::new(function.locals.len()),
        counters: FxHashMap::default(),
        constraints: Constraints::default(),
        known_terms: FxHashMap::default(),
        known_actions: FxHashSet::default(),
    };
    for position in 0..function.parameter_count {
        let argument = collector.only(Origin::argument(position));
        collector.assign(LocalId(position as u32), argument);
    }
    for stmt in &function.body {
        collector.statement(stmt);
    }
    collector.constraints
}

impl Collector<'_> {
    fn term(&mut self, term: Term) -> Pointers {
        let terms = &mut self.constraints.terms;
        Some(*self.known_terms.entry(term).or_insert_with_key(|term| {
            terms.push((term.clone(), Effect::default()));
            TermId(terms.len() - 1)
        }))
    }

    fn only(&mut self, origin: Origin) -> Pointers {
        self.term(Term::Only(origin))
    }

    fn derived(&mut self, from: Pointers, route: Route) -> Pointers {
        self.term(Term::Derived(from?, route))
    }

    fn loaded(&mut self, address: Pointers, slot: Slot) -> Pointers {
        self.term(Term::Loaded(address?, slot))
    }

    fn either(&mut self, one: Pointers, other: Pointers) -> Pointers {
        match (one, other) {
            (Some(one), Some(other)) => self.term(Term::Either(one, other)),
            _ => one.or(other),
        }
    }

    fn act(&mut self, action: Option<Action>) {
        let new = action.filter(|&it| self.known_actions.insert(it));
        self.constraints.actions.extend(new);
    }

    fn note(&mut self, pointers: Pointers, change: impl FnOnce(&mut Effect)) {
        if let Some(TermId(index)) = pointers {
            change(&mut self.constraints.terms[index].1);
        }
    }

    fn note_reach(&mut self, pointers: Pointers, bytes: Option<i128>) {
        let bytes = bytes.and_then(|it| it.try_into().ok()).unwrap_or(u64::MAX);
        self.note(pointers, |it| it.reach = it.reach.max(bytes));
    }

    fn store(&mut self, address: Pointers, slot: Slot, value: Pointers) {
        self.act(value.map(|value| Action::Store {
            address,
            slot,
            value,
        }));
    }

    fn assign(&mut self, local: LocalId, value: Pointers) {
        let Some(term) = value else { return };
        if self.addressed[local.index()] {
            let (address, mark) = (
                self.only(Origin::Local(local)),
                self.only(Origin::Variable(local)),
            );
            let value = self.either(value, mark);
            return self.store(address, Slot::ANY, value);
        }
        let versions = match self.has_parts[local.index()] {
            true => vec![local],
            false => self.versions.assign(local),
        };
        for version in versions {
            self.act(Some(Action::Assign(version, term)));
        }
    }

    /// Stores each pointer of an aggregate in its own slot.
    fn store_parts(&mut self, address: Pointers, slot: Slot, value: &Expr) {
        let ExprKind::Aggregate(parts) = &value.kind else {
            let value = self.value(value);
            return self.store(address, slot, value);
        };
        for (index, part) in parts.iter().enumerate() {
            let slot = match value.ty {
                Type::Record(record) => self.slots.of_field(FieldId { record, index }),
                _ => slot,
            };
            self.store_parts(address, slot, part);
        }
    }

    fn statement(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Assign(place, value) => {
                if let Some(local) = whole_local(place)
                    && !matches!(value.kind, ExprKind::Aggregate(_))
                {
                    let value = self.value(value);
                    return self.assign(local, value);
                }
                let address = self.address(place);
                self.note(address, Effect::write);
                self.store_parts(address, self.slots.of_place(place), value);
            }
            StmtKind::Return(Some(value)) => {
                let value = self.value(value);
                self.act(value.map(Action::Return));
            }
            _ => stmt.expressions(&mut |expr| _ = self.value(expr)),
        }
        if let StmtKind::Loop(_, LoopKind::Range(range), _) = &stmt.kind
            && let Some(end) = constant_value(self.program, &range.end)
        {
            let last = end.saturating_sub((!range.inclusive).into());
            self.counters.insert(range.counter, last);
        }
        match &stmt.kind {
            StmtKind::If(test, then, otherwise)
                if let Some(outcome) = self.flags.outcome(self.program, test) =>
            {
                self.block(if outcome { then } else { otherwise })
            }
            _ => stmt.blocks(&mut |block| self.block(block)),
        }
    }

    fn block(&mut self, block: &[Stmt]) {
        self.versions.enter_block();
        block.iter().for_each(|inner| self.statement(inner));
        self.versions.leave_block();
    }

    fn address(&mut self, place: &Place) -> Pointers {
        match &place.kind {
            PlaceKind::Local(local) => self.only(Origin::Local(*local)),
            PlaceKind::Global(global) => self.only(Origin::Global(*global)),
            PlaceKind::String(_) => None,
            PlaceKind::Deref(pointer) => match &pointer.kind {
                ExprKind::Offset(start, Direction::Forward, count) => {
                    let size = self.program.size_of(&place.ty).into();
                    let end = |last: i128| last.checked_add(1)?.checked_mul(size);
                    self.moved(start, count, self.largest(count).and_then(end))
                }
                _ => self.value(pointer),
            },
            PlaceKind::Field(base, _) => {
                let base = self.address(base);
                self.derived(base, Route::PART)
            }
            PlaceKind::Index(array, index) => {
                self.value(index);
                self.address(array)
            }
        }
    }

    fn largest(&self, count: &Expr) -> Option<i128> {
        match &count.kind {
            ExprKind::Cast(count) => self.largest(count),
            ExprKind::Read(place) => self.counters.get(&whole_local(place)?).copied(),
            _ => constant_value(self.program, count).filter(|&it| it >= 0),
        }
    }

    fn moved(&mut self, pointer: &Expr, count: &Expr, reach: Option<i128>) -> Pointers {
        self.value(count);
        let pointer = self.value(pointer);
        self.note_reach(pointer, reach);
        self.derived(pointer, Route::MOVED)
    }

    fn cast(&mut self, operand: &Expr, to: &Type) -> Pointers {
        let (pointer, from) = (self.value(operand), operand.ty.pointee_or_self());
        if from.is_number() && self.program.size_of(to) > self.program.size_of(from) {
            self.note_reach(pointer, None);
        }
        match from {
            Type::Record(_) if *to != Type::Void && self.program.sole_number(from) != Some(to) => {
                self.derived(pointer, Route::PART)
            }
            _ => pointer,
        }
    }

    /// Whether there may be a pointer in what `expr` reads, copies or gives, which has this type.
    fn moves_pointers(&self, expr: &Expr, ty: &Type) -> bool {
        self.program.holds_pointer(ty) || self.points_to.may_smuggle_pointer(expr)
    }

    fn value(&mut self, expr: &Expr) -> Pointers {
        match &expr.kind {
            ExprKind::Read(place) => self.read(expr, place),
            ExprKind::AddressOf(place) => {
                let address = self.address(place);
                self.derived(address, Route::MOVED)
            }
            ExprKind::Offset(pointer, _, count) => self.moved(pointer, count, None),
            ExprKind::Cast(operand) if let Some(to) = expr.ty.pointee() => self.cast(operand, to),
            ExprKind::Call(callee, arguments) => {
                let summary = self.surroundings.summary_for(*callee, arguments);
                let arguments = arguments.iter().map(|it| self.value(it)).collect();
                let result = self.term(Term::Call(summary, arguments));
                result.filter(|_| self.moves_pointers(expr, &expr.ty))
            }
            ExprKind::Memory(op, arguments) => self.memory(expr, *op, arguments),
            ExprKind::Compare(_, pointer, null) if null.kind == ExprKind::Zero => {
                let pointer = self.value(pointer);
                self.note(pointer, |it| it.tests_null = true);
                None
            }
            kind => {
                let mut all = None;
                expr.children(&mut |child| {
                    let child = self.value(child);
                    all = self.either(all, child);
                });
                match kind {
                    ExprKind::Aggregate(_) => self.store(None, Slot::ANY, all),
                    ExprKind::Address(_) if self.points_to.may_smuggle_pointer(expr) => {
                        self.note_reach(all, None);
                        return self.derived(all, Route::MOVED);
                    }
                    // A marker is in no memory that a caller could name.
                    ExprKind::FromAddress(_) => return all.or_else(|| self.only(Origin::Static)),
                    ExprKind::Address(_) => return None,
                    // This is how C finds the index of a struct that it is handed.
                    ExprKind::Difference(one, _)
                        if matches!(one.ty.pointee(), Some(Type::Record(_))) =>
                    {
                        return None;
                    }
                    ExprKind::Compare(..) | ExprKind::Difference(..) => {
                        self.note(all, |it| it.compares = true);
                        return None;
                    }
                    _ => {}
                }
                all
            }
        }
    }

    fn read(&mut self, expr: &Expr, place: &Place) -> Pointers {
        let has_pointers = self.moves_pointers(expr, &expr.ty);
        if let Some(variable) = whole_local(place) {
            let version = self.versions.current(variable);
            return self.term(has_pointers.then_some(Term::Value { variable, version })?);
        }
        let address = self.address(place);
        self.note(address, |it| it.reads = true);
        self.loaded(address.filter(|_| has_pointers), self.slots.of_place(place))
    }

    fn memory(&mut self, call: &Expr, op: MemoryOp, arguments: &[Expr]) -> Pointers {
        let values: Vec<_> = arguments.iter().map(|it| self.value(it)).collect();
        if let (MemoryOp::Copy | MemoryOp::Fill | MemoryOp::Compare, Some(size)) =
            (op, arguments.last())
        {
            let size = constant_value(self.program, size);
            for (argument, &pointer) in arguments.iter().zip(&values) {
                let pointee = argument.without_void_casts().ty.pointee();
                if pointee.is_some_and(|it| size != Some(self.program.size_of(it).into())) {
                    self.note_reach(pointer, size);
                }
            }
        }
        match (op, &values[..]) {
            (MemoryOp::Allocate(_), _) => return self.only(Origin::New),
            (MemoryOp::Reallocate(_), &[old, _]) => {
                self.note(old, |it| it.reads = true);
                self.note(old, Effect::free);
                let (new, content) = (self.only(Origin::New), self.loaded(old, Slot::ANY));
                self.store(new, Slot::ANY, content);
                return new;
            }
            (MemoryOp::Free, &[pointer]) => self.note(pointer, Effect::free),
            (MemoryOp::Fill, &[to, ..]) => self.note(to, Effect::write),
            (MemoryOp::Copy, &[to, from, _]) => {
                self.note(to, Effect::write);
                self.note(from, |it| it.reads = true);
                if self.moves_pointers(call, arguments[1].without_void_casts().ty.pointee_or_self())
                {
                    let content = self.loaded(from, Slot::ANY);
                    self.store(to, Slot::ANY, content);
                }
            }
            (MemoryOp::External(index), _) => {
                let external = &self.program.externals.operations[index];
                for (index, (operand, pointer)) in arguments.iter().zip(values).enumerate() {
                    if let Some(access) = external.access(index) {
                        self.external(access, &operand.ty, pointer);
                    }
                }
            }
            _ => values
                .iter()
                .for_each(|&it| self.note(it, |it| it.reads = true)),
        }
        None
    }

    fn external(&mut self, access: &Access, ty: &Type, pointer: Pointers) {
        let (theirs, behind) = (
            self.only(Origin::Static),
            pointer.and_then(|it| self.term(Term::Behind(it))),
        );
        self.note(pointer, |it| {
            it.reads = true;
            it.writes |= access.written;
            it.frees |= access.kept;
            it.tests_null |= access.nullable;
        });
        self.note_reach(pointer.filter(|_| access.many), None);
        self.note_reach(behind, None);
        self.note(behind, |it| {
            (it.reads, it.tests_null) = (true, true);
            it.writes |= access.behind.written || !access.behind.written_fields.is_empty();
            it.frees |= access.behind.kept || !access.owned.is_empty();
        });
        if access.written && !ty.pointee_or_self().is_number() {
            self.store(pointer, Slot::ANY, theirs);
        }
        self.store(theirs, Slot::ANY, behind.filter(|_| access.behind.kept));
        self.store(theirs, Slot::ANY, pointer.filter(|_| access.kept));
    }
}
