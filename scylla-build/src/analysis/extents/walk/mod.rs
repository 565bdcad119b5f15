//! Follows one function's integers and pointers as symbolic sums.
//!
//! There are no joins: a variable that a branch or a loop assigns is simply unknown around it.

mod calls;
mod integers;

use std::collections::{BTreeMap, BTreeSet};

use super::linear::{Linear, Solver, Symbol};
use super::{Extent, Extents};
use crate::minic::*;

/// More candidates for the largest extent than this are not worth keeping.
const MOST_BOUNDS: usize = 4;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Base {
    /// What the parameter was on entry.
    Parameter(usize),
    /// Whatever a variable holds after code that we did not follow.
    Forgotten(LocalId, usize),
    /// An array in a local, by the fields that lead to it.
    Array(LocalId, Vec<usize>),
    Other(usize),
}

#[derive(Clone, PartialEq)]
struct Pointer {
    base: Base,
    offset: Linear,
}

impl Pointer {
    fn start_of(base: Base) -> Pointer {
        Pointer {
            base,
            offset: Linear::default(),
        }
    }
}

struct Walk<'a> {
    program: &'a Program,
    function: &'a Function,
    all: &'a mut Extents,
    addressed: Vec<bool>,
    solver: Solver,
    /// The unsigned symbols that may be large enough to stand for negative numbers.
    wide: BTreeSet<Symbol>,
    /// Those of them that are in a sum that may have wrapped, and so may have made it smaller.
    wrapping: BTreeSet<Symbol>,
    integers: BTreeMap<LocalId, Linear>,
    pointers: BTreeMap<LocalId, Pointer>,
    /// Numbers the bases that are made up, so that each differs from the others.
    bases: usize,
    extents: Vec<Extent>,
    /// Every base that each variable has had.
    history: BTreeMap<LocalId, BTreeSet<Base>>,
    /// The bases whose pointers are used in ways that give no extent.
    untracked: BTreeSet<Base>,
}

pub fn function(program: &Program, function: &Function, all: &mut Extents) -> Vec<Extent> {
    let mut walk = Walk {
        program,
        function,
        all,
        addressed: function.addressed_locals(),
        solver: Solver::default(),
        wide: BTreeSet::new(),
        wrapping: BTreeSet::new(),
        integers: BTreeMap::new(),
        pointers: BTreeMap::new(),
        bases: 0,
        extents: vec![Some(Vec::new()); function.parameter_count],
        history: BTreeMap::new(),
        untracked: BTreeSet::new(),
    };
    // Parameter number n is symbol number n.
    for (index, parameter) in function.parameters().iter().enumerate() {
        let (id, symbol) = (LocalId(index as u32), walk.unknown(&parameter.ty));
        match parameter.ty.is_pointer() {
            true => walk.set_pointer(id, Pointer::start_of(Base::Parameter(index))),
            false => drop(walk.integers.insert(id, symbol)),
        }
    }
    walk.block(&function.body);
    walk.finish()
}

impl Walk<'_> {
    fn finish(mut self) -> Vec<Extent> {
        while let Some(base) = self.untracked.pop_first() {
            match base {
                Base::Parameter(index) => self.extents[index] = None,
                Base::Forgotten(local, _) => self
                    .untracked
                    .extend(self.history.remove(&local).unwrap_or_default()),
                Base::Array(..) | Base::Other(_) => {}
            }
        }
        self.extents
    }

    /// A pointer whose distance from any other is unknown.
    fn unrelated(&mut self) -> Pointer {
        self.bases += 1;
        Pointer::start_of(Base::Other(self.bases))
    }

    fn set_pointer(&mut self, local: LocalId, pointer: Pointer) {
        if self.addressed[local.index()] {
            self.untracked.insert(pointer.base);
        } else {
            self.history
                .entry(local)
                .or_default()
                .insert(pointer.base.clone());
            self.pointers.insert(local, pointer);
        }
    }

    fn forget(&mut self, locals: &BTreeSet<LocalId>) {
        for local in locals {
            self.integers.remove(local);
            self.pointers.remove(local);
        }
    }

    fn block(&mut self, block: &[Stmt]) {
        for stmt in block {
            match &stmt.kind {
                StmtKind::Assign(place, value) => self.assign(place, value),
                StmtKind::If(..)
                | StmtKind::Loop(..)
                | StmtKind::Labelled(..)
                | StmtKind::Match { .. } => self.compound(stmt),
                _ => stmt.expressions(&mut |expr| self.evaluate(expr)),
            }
        }
    }

    fn compound(&mut self, stmt: &Stmt) {
        let mut assigned = BTreeSet::new();
        walk_statements(std::slice::from_ref(stmt), &mut |inner| {
            if let Some((local, _)) = local_assignment(inner) {
                assigned.insert(local);
            }
        });
        if let StmtKind::Loop(_, LoopKind::Range(range), _) = &stmt.kind {
            let counter = self.counter(range);
            self.integers.insert(range.counter, counter);
            self.forget(&assigned);
        } else {
            self.forget(&assigned);
            stmt.expressions(&mut |expr| self.evaluate(expr));
        }
        // The arms of an `else if` share `assigned`, which would be quadratic to collect for each.
        let mut stmt = stmt;
        while let StmtKind::If(_, then, otherwise) = &stmt.kind
            && let [next] = &otherwise[..]
            && let StmtKind::If(condition, ..) = &next.kind
        {
            self.block(then);
            self.forget(&assigned);
            self.evaluate(condition);
            stmt = next;
        }
        stmt.blocks(&mut |block| {
            self.block(block);
            self.forget(&assigned);
        });
    }

    fn assign(&mut self, place: &Place, value: &Expr) {
        match (&place.kind, &place.ty) {
            (&PlaceKind::Local(local), Type::Pointer(_)) => {
                let pointer = self.pointer(value);
                // It may become a slice, which has to start inside the chunk.
                self.reach(&pointer, Some(Linear::default()));
                self.set_pointer(local, pointer);
            }
            (&PlaceKind::Local(local), Type::Int(_)) => {
                let value = self.integer(value);
                self.integers.insert(local, value);
            }
            _ => {
                self.evaluate(value);
                self.access(place);
            }
        }
    }

    /// Any pointer that gets here is used in a way that says nothing of its extent.
    fn evaluate(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Call(callee, arguments) => self.call(expr, *callee, arguments),
            ExprKind::Memory(MemoryOp::Copy | MemoryOp::Fill | MemoryOp::Compare, arguments) => {
                self.bulk(arguments)
            }
            ExprKind::Memory(MemoryOp::Observe, arguments) => {
                let pointer = self.pointer(&arguments[0]);
                self.reach(&pointer, Some(Linear::default()));
            }
            ExprKind::Memory(..) => expr.children(&mut |child| self.evaluate(child)),
            ExprKind::Compare(_, pointer, null) if matches!(null.kind, ExprKind::Zero) => {
                drop(self.pointer(pointer))
            }
            _ if expr.ty.is_pointer() => {
                let base = self.pointer(expr).base;
                self.untracked.insert(base);
            }
            ExprKind::Read(place) => self.access(place),
            _ => expr.children(&mut |child| self.evaluate(child)),
        }
    }

    fn access(&mut self, place: &Place) {
        match &place.kind {
            PlaceKind::Deref(pointer) => {
                let pointer = self.pointer(pointer);
                // A pointer to one row may go on into the next.
                self.reach(
                    &pointer,
                    (!matches!(place.ty, Type::Array(..))).then(|| Linear::constant(1)),
                );
            }
            PlaceKind::Field(base, _) => self.access(base),
            PlaceKind::Index(array, index) => {
                self.evaluate(index);
                self.access(array);
                // A flexible member goes on past its struct.
                if let (Type::Array(_, 0 | 1), PlaceKind::Deref(pointer)) =
                    (&array.ty, &array.base().kind)
                {
                    self.evaluate(pointer);
                }
            }
            _ => {}
        }
    }

    fn reach(&mut self, pointer: &Pointer, count: Option<Linear>) {
        let end = count.and_then(|count| pointer.offset.add(1, &count));
        let end = end.and_then(|end| self.solver.highest(&end, self.function.parameter_count));
        let (Base::Parameter(index), Some(end)) = (&pointer.base, end) else {
            self.untracked.insert(pointer.base.clone());
            return;
        };
        if let Some(ends) = &mut self.extents[*index] {
            let excess = |one: &Linear, other: &Linear| one.add(-1, other)?.as_constant();
            ends.retain(|known| excess(&end, known).is_none_or(|excess| excess < 0));
            if ends.iter().all(|known| excess(&end, known).is_none()) {
                ends.push(end);
            }
            if ends.len() > MOST_BOUNDS {
                self.extents[*index] = None;
            }
        }
    }

    fn bulk(&mut self, arguments: &[Expr]) {
        let bytes = self.integer(&arguments[2]);
        for argument in &arguments[..2] {
            let argument = argument.without_void_casts();
            let Some(pointee) = argument.ty.pointee() else {
                self.evaluate(argument);
                continue;
            };
            let pointer = self.pointer(argument);
            self.reach(
                &pointer,
                bytes.divided(self.program.size_of(pointee).into()),
            );
        }
    }

    fn pointer(&mut self, expr: &Expr) -> Pointer {
        let (mut pointer, factor, count) = match &expr.kind {
            ExprKind::Read(place) => return self.held(place),
            ExprKind::Offset(pointer, Direction::Forward, count) => {
                (self.pointer(pointer), 1, count)
            }
            ExprKind::Offset(pointer, Direction::Backward, count) => {
                (self.pointer(pointer), -1, count)
            }
            ExprKind::AddressOf(place) => match &place.kind {
                PlaceKind::Index(array, index) if let Some(base) = self.array(array) => {
                    (Pointer::start_of(base), 1, index)
                }
                _ => {
                    self.access(place);
                    return self.unrelated();
                }
            },
            ExprKind::Call(..) | ExprKind::Memory(..) => {
                self.evaluate(expr);
                return self.unrelated();
            }
            _ => {
                expr.children(&mut |child| self.evaluate(child));
                return self.unrelated();
            }
        };
        let count = self.integer(count);
        pointer.offset = pointer
            .offset
            .add(factor, &count)
            .unwrap_or_else(|| self.unknown(&Type::ISIZE));
        pointer
    }

    fn held(&mut self, place: &Place) -> Pointer {
        match place.kind {
            PlaceKind::Local(local) if !self.addressed[local.index()] => {
                self.bases += 1;
                let forgotten = Pointer::start_of(Base::Forgotten(local, self.bases));
                self.pointers.entry(local).or_insert(forgotten).clone()
            }
            _ => {
                self.access(place);
                self.unrelated()
            }
        }
    }

    fn array(&self, place: &Place) -> Option<Base> {
        match &place.kind {
            PlaceKind::Local(local) => Some(Base::Array(*local, Vec::new())),
            PlaceKind::Field(whole, index) => match self.array(whole)? {
                Base::Array(local, mut fields) => {
                    fields.push(*index);
                    Some(Base::Array(local, fields))
                }
                _ => None,
            },
            _ => None,
        }
    }
}
