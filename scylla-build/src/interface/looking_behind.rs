//! Finds the parameters that are used before the place where they point, which no slice can reach.
//!
//! It follows pointers at known distances from a parameter through the first round of each loop. It
//! reports only what is evident, since most code that steps back has stepped forward before.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::{CallGraph, Effects, Holder, Usage, Uses};
use crate::minic::*;

/// A function, and a position among its parameters.
type Parameter = (FunctionId, usize);

/// Gives each that takes a position, and whether it is tested for null. `stated` is not inferred.
pub fn find(program: &mut Program, stated: BTreeMap<Parameter, bool>) -> Vec<(Parameter, bool)> {
    let mut found = Found::new();
    for id in CallGraph::of(program).callers_first().into_iter().rev() {
        scan(program, id, &mut found);
    }
    let mut wanted = BTreeSet::from_iter(found.into_keys());
    wanted.retain(|it| program.function(it.0).item.public && !stated.contains_key(it));
    wanted.extend(stated.iter().filter(|it| *it.1).map(|it| *it.0));
    // These analyse the whole program, and few programs need them.
    if wanted.is_empty() {
        return Vec::new();
    }
    let (effects, usage) = (Effects::of(program), Usage::of(program));
    let with_headers = types_with_headers(program, &effects, &usage);
    wanted.retain(|&(id, index)| {
        let (effect, ty) = (
            effects.on_argument(id, index),
            &program.function(id).locals[index].ty,
        );
        stated.contains_key(&(id, index))
            || !(effect.frees || effect.keeps || with_headers.contains(ty))
    });
    let is_tested = |(id, index)| effects.on_argument(id, index).tests_null;
    wanted.into_iter().map(|it| (it, is_tested(it))).collect()
}

/// Those of the pointers into the middle of its own memory that the library hands out. What is behind
/// such a handle is the library's business.
fn types_with_headers<'a>(
    program: &'a Program,
    effects: &Effects,
    usage: &Usage,
) -> BTreeSet<&'a Type> {
    let gives_one = |&id: &FunctionId| {
        program.function(id).item.public
            && usage.uses(&Holder::Result(id)).any(Uses::DISPLACED)
            && effects.may_give_own_memory(id)
    };
    let givers = program.function_ids().filter(gives_one);
    givers.map(|id| &program.function(id).result).collect()
}

/// For each parameter that is used before its position, whether no condition guards that.
type Found = BTreeMap<Parameter, bool>;

/// A pointer that is no further on than this many elements from a parameter.
#[derive(Clone, Copy, PartialEq)]
struct Position {
    parameter: usize,
    distance: i128,
}

#[derive(Clone, Default)]
struct State {
    pointers: BTreeMap<LocalId, Position>,
    /// The values of the counters in the first round of their loops.
    counters: BTreeMap<LocalId, i128>,
    /// Those that a loop around moves on, so that a condition may keep the first round from a use.
    advancing: BTreeSet<LocalId>,
    is_guarded: bool,
}

impl State {
    fn guard(&mut self) {
        self.pointers.retain(|it, _| !self.advancing.contains(it));
        self.counters.clear();
        self.is_guarded = true;
    }
}

struct Scan<'a> {
    program: &'a Program,
    id: FunctionId,
    addressed: Vec<bool>,
    found: &'a mut Found,
}

fn scan(program: &Program, id: FunctionId, found: &mut Found) {
    let (function, mut state) = (program.function(id), State::default());
    let addressed = function.addressed_locals();
    for (parameter, declared) in function.parameters().iter().enumerate() {
        if declared.ty.is_pointer() && !addressed[parameter] {
            let start = Position {
                parameter,
                distance: 0,
            };
            state.pointers.insert(LocalId(parameter as u32), start);
        }
    }
    let mut scan = Scan {
        program,
        id,
        addressed,
        found,
    };
    scan.block(&function.body, &mut state);
}

impl Scan<'_> {
    fn block(&mut self, block: &[Stmt], state: &mut State) {
        for stmt in block {
            if state.pointers.is_empty() {
                return;
            }
            self.statement(stmt, state);
        }
    }

    fn statement(&mut self, stmt: &Stmt, state: &mut State) {
        if let StmtKind::Assign(place, value) = &stmt.kind {
            self.expression(value, state);
            self.access(place, state);
            if let Some(local) = whole_local(place).filter(|it| !self.addressed[it.index()]) {
                match self.position(value, state) {
                    Some(position) => state.pointers.insert(local, position),
                    None => state.pointers.remove(&local),
                };
            }
            return;
        }
        let (mut inside, mut assigned, mut may_leave) = (state.clone(), BTreeSet::new(), false);
        let is_loop = matches!(stmt.kind, StmtKind::Loop(..));
        walk_statements(std::slice::from_ref(stmt), &mut |inner| {
            may_leave |= inner.is_jump();
            if let Some((local, value)) = local_assignment(inner) {
                assigned.insert(local);
                if is_loop && !self.steps_back(local, value) {
                    inside.advancing.insert(local);
                }
            }
        });
        stmt.expressions(&mut |expr| self.expression(expr, &inside));
        match &stmt.kind {
            StmtKind::Loop(_, LoopKind::Range(range), _) if !range.reversed => {
                let start = constant_value(self.program, &range.start);
                inside.counters.extend(start.map(|it| (range.counter, it)));
            }
            StmtKind::If(..) | StmtKind::Match { .. } => inside.guard(),
            _ => {}
        }
        stmt.blocks(&mut |block| self.block(block, &mut inside.clone()));
        state.pointers.retain(|it, _| !assigned.contains(it));
        if may_leave {
            state.guard();
        }
    }

    fn steps_back(&self, local: LocalId, value: &Expr) -> bool {
        matches!(&value.kind, ExprKind::Offset(pointer, direction, count)
            if local_read(pointer) == Some(local)
                && self.step(*direction, count, &State::default()).is_some_and(|it| it < 0))
    }

    fn expression(&mut self, expr: &Expr, state: &State) {
        match &expr.kind {
            ExprKind::Logical(_, first, _) | ExprKind::Conditional(first, ..) => {
                self.expression(first, state);
                let mut guarded = state.clone();
                guarded.guard();
                return expr.children(&mut |child| {
                    if !std::ptr::eq(child, &**first) {
                        self.expression(child, &guarded);
                    }
                });
            }
            ExprKind::Read(place) => return self.access(place, state),
            ExprKind::Memory(MemoryOp::Copy | MemoryOp::Fill | MemoryOp::Compare, arguments) => {
                (arguments.iter()).for_each(|it| self.follow(it.without_casts(), 0, state));
            }
            ExprKind::Call(callee, arguments) => {
                for (index, argument) in arguments.iter().enumerate() {
                    if self.found.get(&(*callee, index)) == Some(&true) {
                        self.follow(argument, -1, state);
                    }
                }
            }
            _ => {}
        }
        expr.children(&mut |child| self.expression(child, state));
    }

    fn access(&mut self, place: &Place, state: &State) {
        place.operands(&mut |operand| self.expression(operand, state));
        if let PlaceKind::Deref(pointer) = &place.base().kind {
            self.follow(pointer, 0, state);
        }
    }

    fn follow(&mut self, pointer: &Expr, index: i128, state: &State) {
        let position = self.position(pointer, state);
        if let Some(position) = position.filter(|it| it.distance.saturating_add(index) < 0) {
            *self.found.entry((self.id, position.parameter)).or_default() |= !state.is_guarded;
        }
    }

    fn position(&self, pointer: &Expr, state: &State) -> Option<Position> {
        match &pointer.kind {
            ExprKind::Read(place) => state.pointers.get(&whole_local(place)?).copied(),
            // Any other cast is to a header, or to the struct around a member.
            ExprKind::Cast(untyped) if untyped.ty.pointee() == Some(&Type::Void) => {
                let position = self.position(untyped, state);
                position.filter(|_| pointer.ty.pointee() == Some(&Type::U8))
            }
            ExprKind::Offset(start, direction, count) => {
                let mut position = self.position(start, state)?;
                let step = self.step(*direction, count, state)?;
                position.distance = position.distance.checked_add(step)?;
                Some(position)
            }
            _ => None,
        }
    }

    /// A distance that varies is taken to be 1 backwards, and is unknown forwards.
    fn step(&self, direction: Direction, count: &Expr, state: &State) -> Option<i128> {
        let is_forward = direction == Direction::Forward;
        match (self.value(count, state), &count.kind) {
            (Some(count), _) => Some(if is_forward { count } else { -count }),
            (_, ExprKind::Cast(inner)) => self.step(direction, inner, state),
            (_, ExprKind::Unary(UnaryOp::Negate(_), _)) => is_forward.then_some(-1),
            _ => (!is_forward).then_some(-1),
        }
    }

    /// Without wrapping, since `x[i - 1]` means the same whether or not `i` is signed.
    fn value(&self, number: &Expr, state: &State) -> Option<i128> {
        match &number.kind {
            ExprKind::Read(place) => state.counters.get(&whole_local(place)?).copied(),
            ExprKind::Cast(inner) if self.program.size_of(&number.ty) >= 4 => {
                self.value(inner, state)
            }
            ExprKind::Binary(BinaryOp::Subtract(_), left, right) => {
                (self.value(left, state)?).checked_sub(self.value(right, state)?)
            }
            _ => constant_value(self.program, number),
        }
    }
}
