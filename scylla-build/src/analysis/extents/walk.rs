//! Follows one function's integers and pointers as symbolic sums.
//!
//! There are no joins: a variable that a branch or a loop assigns is simply unknown around it.

use super::linear::{Bounds, Linear, Solver};
use super::{Extent, Extents, Relation, Relations};
use crate::collections::{SortedMap, SortedSet};
use crate::minic::*;
use crate::refine::constant_value;

/// More candidates for the largest extent than this are not worth keeping.
const MOST_BOUNDS: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Base {
    /// What the parameter was on entry.
    Parameter(usize),
    /// Whatever a variable holds after code that we did not follow.
    Forgotten(LocalId, usize),
    /// An array in a local, by the fields that lead to it.
    Array(LocalId, Vec<usize>),
    Other(usize),
}

#[derive(Clone, Debug, PartialEq)]
struct Pointer {
    base: Base,
    offset: Linear,
}

struct Walk<'a> {
    program: &'a Program,
    function: &'a Function,
    all: &'a mut Extents,
    addressed: Vec<bool>,
    solver: Solver,
    integers: SortedMap<LocalId, Linear>,
    pointers: SortedMap<LocalId, Pointer>,
    bases: usize,
    extents: Vec<Extent>,
    /// Every base that each variable has had.
    history: SortedMap<LocalId, SortedSet<Base>>,
    untracked: SortedSet<Base>,
}

pub fn function(program: &Program, function: &Function, all: &mut Extents) -> Vec<Extent> {
    let mut walk = Walk {
        program,
        function,
        all,
        addressed: function.addressed_locals(),
        solver: Solver::default(),
        integers: SortedMap::new(),
        pointers: SortedMap::new(),
        bases: 0,
        extents: vec![Some(Vec::new()); function.parameter_count],
        history: SortedMap::new(),
        untracked: SortedSet::new(),
    };
    // Parameter number n is symbol number n.
    for (index, parameter) in function.parameters().iter().enumerate() {
        let (id, symbol) = (LocalId(index as u32), walk.unknown(&parameter.ty));
        match parameter.ty.is_pointer() {
            true => walk.set_pointer(
                id,
                Pointer {
                    base: Base::Parameter(index),
                    offset: Linear::default(),
                },
            ),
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
                    .extend(self.history.remove(&local).into_iter().flatten()),
                Base::Array(..) | Base::Other(_) => {}
            }
        }
        self.extents
    }

    fn unknown(&mut self, ty: &Type) -> Linear {
        let unsigned = matches!(ty, Type::Int(int) if !int.is_signed());
        self.solver.fresh(Bounds {
            lowest: unsigned.then(Linear::default),
            highest: None,
        })
    }

    fn start_of(&mut self, base: impl FnOnce(usize) -> Base) -> Pointer {
        self.bases += 1;
        Pointer {
            base: base(self.bases),
            offset: Linear::default(),
        }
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

    fn forget(&mut self, locals: &SortedSet<LocalId>) {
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
        let mut assigned = SortedSet::new();
        walk_statements(std::slice::from_ref(stmt), &mut |inner| {
            if let StmtKind::Assign(
                Place {
                    kind: PlaceKind::Local(local),
                    ..
                },
                _,
            ) = inner.kind
            {
                assigned.insert(local);
            }
        });
        if let StmtKind::Loop(_, LoopKind::Range(range), _) = &stmt.kind {
            let (start, end) = (self.integer(&range.start), self.integer(&range.end));
            let highest = end.plus(if range.inclusive { 0 } else { -1 });
            let counter = self.solver.fresh(Bounds {
                lowest: Some(start),
                highest,
            });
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

    fn call(&mut self, call: &Expr, callee: FunctionId, arguments: &[Expr]) {
        let extents = self.all.of_function(self.program, callee);
        let (mut integers, mut pointers) = (Vec::new(), Vec::new());
        for (index, argument) in arguments.iter().enumerate() {
            integers.push(matches!(argument.ty, Type::Int(_)).then(|| self.integer(argument)));
            match argument.ty {
                Type::Pointer(_) => pointers.push((index, self.pointer(argument))),
                Type::Int(_) => {}
                _ => self.evaluate(argument),
            }
        }
        let mut relations = Relations::new();
        for (index, pointer) in &pointers {
            let here = |count: &Linear| count.substitute(|symbol| integers[symbol.0].clone());
            // Even if nothing is reached, a slice that is lent starts at the pointer, and a single
            // element, whose extent is never symbolic, has to be there.
            let counts = extents[*index].as_ref().and_then(|counts| {
                let may_be_single = counts.iter().all(|it| it.as_constant().is_some());
                counts
                    .iter()
                    .map(here)
                    .chain([Some(Linear::constant(may_be_single.into()))])
                    .collect::<Option<Vec<_>>>()
            });
            for (other, next) in pointers
                .iter()
                .filter(|(other, it)| other != index && it.base == pointer.base)
            {
                let ends_before = |count| {
                    (pointer.offset.add(1, count))
                        .is_some_and(|end| self.solver.proves_at_most(&end, &next.offset))
                };
                if pointer == next {
                    relations.insert((*index, *other), Relation::Same);
                } else if counts
                    .as_ref()
                    .is_some_and(|counts| counts.iter().all(ends_before))
                {
                    relations.insert((*index, *other), Relation::Before);
                }
            }
            match counts {
                Some(counts) => counts
                    .into_iter()
                    .for_each(|count| self.reach(pointer, Some(count))),
                None => self.reach(pointer, None),
            }
        }
        if !relations.is_empty() {
            self.all.calls.insert(call, relations);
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
                PlaceKind::Index(array, index) if let Some(base) = self.array(array) => (
                    Pointer {
                        base,
                        offset: Linear::default(),
                    },
                    1,
                    index,
                ),
                _ => {
                    self.access(place);
                    return self.start_of(Base::Other);
                }
            },
            ExprKind::Call(..) | ExprKind::Memory(..) => {
                self.evaluate(expr);
                return self.start_of(Base::Other);
            }
            _ => {
                expr.children(&mut |child| self.evaluate(child));
                return self.start_of(Base::Other);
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
                let forgotten = self.start_of(|number| Base::Forgotten(local, number));
                self.pointers.entry(local).or_insert(forgotten).clone()
            }
            _ => {
                self.access(place);
                self.start_of(Base::Other)
            }
        }
    }

    fn array(&self, place: &Place) -> Option<Base> {
        match &place.kind {
            PlaceKind::Local(local) => Some(Base::Array(*local, Vec::new())),
            PlaceKind::Field(whole, index) => match self.array(whole)? {
                Base::Array(local, fields) => {
                    Some(Base::Array(local, [fields, vec![*index]].concat()))
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn integer(&mut self, expr: &Expr) -> Linear {
        self.exact(expr).unwrap_or_else(|| self.unknown(&expr.ty))
    }

    fn exact(&mut self, expr: &Expr) -> Option<Linear> {
        let &Type::Int(ty) = &expr.ty else {
            self.evaluate(expr);
            return None;
        };
        match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Constant(_) if ty != IntType::U128 => {
                constant_value(self.program, expr).map(Linear::constant)
            }
            ExprKind::Read(place)
                if let PlaceKind::Local(local) = place.kind
                    && !self.addressed[local.index()] =>
            {
                let unknown = self.unknown(&expr.ty);
                Some(self.integers.entry(local).or_insert(unknown).clone())
            }
            ExprKind::Cast(operand) => {
                let value = self.integer(operand);
                let &Type::Int(from) = &operand.ty else {
                    return None;
                };
                let bits =
                    |int: IntType| int.bits(self.program.machine) - u32::from(int.is_signed());
                let keeps_sign =
                    ty.is_signed() || self.solver.proves_at_most(&Linear::default(), &value);
                (keeps_sign && bits(ty) >= bits(from)).then_some(value)
            }
            ExprKind::Binary(op, left, right) => {
                let (left, right) = (self.integer(left), self.integer(right));
                self.arithmetic(*op, ty, left, right)
            }
            _ => {
                self.evaluate(expr);
                None
            }
        }
    }

    fn arithmetic(
        &mut self,
        op: BinaryOp,
        ty: IntType,
        left: Linear,
        right: Linear,
    ) -> Option<Linear> {
        let zero = Linear::default();
        let mut at_most = |highest| {
            Some(self.solver.fresh(Bounds {
                lowest: Some(Linear::default()),
                highest,
            }))
        };
        let exact = match op {
            BinaryOp::Add(_) => left.add(1, &right),
            BinaryOp::Subtract(_) => left.add(-1, &right),
            BinaryOp::Multiply(_) => match left.as_constant() {
                Some(factor) => zero.add(factor, &right),
                None => zero.add(right.as_constant()?, &left),
            },
            BinaryOp::And if !ty.is_signed() => return at_most(Some(right)),
            BinaryOp::Remainder if !ty.is_signed() => return at_most(right.plus(-1)),
            BinaryOp::Divide | BinaryOp::ShiftRight if !ty.is_signed() => {
                return at_most(Some(left));
            }
            _ => None,
        }?;
        match op {
            BinaryOp::Add(Overflow::Never)
            | BinaryOp::Subtract(Overflow::Never)
            | BinaryOp::Multiply(Overflow::Never) => Some(exact),
            // Sizes that are added or scaled until they wrap describe no object.
            _ if ty == IntType::Usize
                && self.solver.proves_at_most(&zero, &exact)
                && exact.is_small() =>
            {
                Some(exact)
            }
            _ if !ty.is_signed() && self.solver.proves_at_most(&zero, &exact) => {
                Some(self.solver.fresh(Bounds {
                    lowest: Some(zero),
                    highest: Some(exact),
                }))
            }
            _ => None,
        }
    }
}
