//! Range analysis, by abstract interpretation over intervals with widening.
//!
//! It finds the range of every plain integer local at every point, and with it marks the arithmetic
//! that cannot overflow and the pointer offsets that cannot be negative.
//!
//! A nest of loops is iterated as a whole, a bounded number of times, so depth costs nothing.

use super::bounds::primitive_bounds;
use super::dataflow::{Forward, Jumps, Reached, State};
use super::integers::AbstractInt;
use super::interval::Interval;
use super::locals::{assigned_in, plain_locals};
use crate::analysis::CallGraph;
use crate::minic::*;

/// After this many rounds over a nest of loops, what it assigns is taken to be unknown.
const ROUNDS: u32 = 10;

/// What holds for a local throughout its function.
#[derive(Clone, Copy, Default)]
pub struct Extremes {
    /// Every value that is given to it or read from it. `None` if it is not a plain integer.
    pub values: Option<Interval>,
    /// For the counter of a `Range`, the values of the range's end.
    pub end: Option<Interval>,
}

/// Returns the extremes of each local of each function.
pub fn analyse(program: &mut Program, graph: &CallGraph) -> Vec<Vec<Extremes>> {
    // A label cannot stand for a loop, since two loops can have the same one.
    program.number_nodes();
    let folder = Folder {
        machine: program.machine,
        constants: &program.constants,
    };
    let functions = &mut program.functions;
    let mut shared = Shared::default();
    for function in &*functions {
        shared.results.push(result_of(folder, function));
        shared.arguments.push(vec![None; function.parameter_count]);
    }
    for global in &program.globals {
        shared.tables.push(entries_of(folder, global));
    }
    let mut extremes = vec![Vec::new(); functions.len()];
    let mut done = vec![false; functions.len()];
    for id in graph.callers_first() {
        let index = id.index();
        let function = &mut functions[index];
        let knows_callers =
            !function.item.public && graph.callers(id).all(|caller| done[caller.index()]);
        let arguments = knows_callers.then(|| shared.arguments[index].clone());
        extremes[index] = analyse_function(folder, function, arguments, &mut shared);
        done[index] = true;
    }
    extremes
}

/// What is known across functions.
#[derive(Default)]
struct Shared {
    results: Vec<Option<Interval>>,
    /// The values in each constant global that is an integer or an array of them.
    tables: Vec<Option<Interval>>,
    /// The arguments of the calls seen so far.
    arguments: Vec<Vec<Option<AbstractInt>>>,
}

fn include(all: &mut Option<Interval>, values: Interval) {
    *all = Some(all.map_or(values, |all| all.join(values)));
}

fn result_of(folder: Folder, function: &Function) -> Option<Interval> {
    let mut all = None;
    walk_statements(&function.body, &mut |stmt| {
        if let StmtKind::Return(Some(value)) = &stmt.kind {
            include(&mut all, folder.bounds(value));
        }
    });
    all
}

fn entries_of(folder: Folder, global: &Global) -> Option<Interval> {
    let is_known = global.declared_const && !global.value.contains_address();
    let ty = int_type(global.ty.innermost()).filter(|_| is_known)?;
    let mut all = Interval::only(0);
    global.value.walk(&mut |entry| {
        if let Some(value) = folder.value(entry) {
            all = all.join(Interval::only(value));
        }
    });
    Some(all.wrapped(ty, folder.machine))
}

fn analyse_function(
    folder: Folder,
    function: &mut Function,
    arguments: Option<Vec<Option<AbstractInt>>>,
    shared: &mut Shared,
) -> Vec<Extremes> {
    let (mut limits, mut tracked) = (Vec::new(), plain_locals(function));
    for (index, local) in function.locals.iter().enumerate() {
        limits.push(Interval::of_type(&local.ty, folder.machine));
        tracked[index] &= int_type(&local.ty).is_some();
    }
    let mut entry = vec![AbstractInt::of(Interval::only(0)); limits.len()];
    let mut extremes = vec![Extremes::default(); limits.len()];
    for index in (0..function.parameter_count).filter(|&index| tracked[index]) {
        let given = arguments.as_ref().and_then(|arguments| arguments[index]);
        entry[index] = given.unwrap_or(AbstractInt::of(limits[index]));
        extremes[index].values = Some(entry[index].values);
    }
    let mut analysis = Analysis {
        folder,
        shared,
        tracked,
        limits,
        extremes,
        jumps: Jumps::default(),
        loops: NodeMap::default(),
        phase: Phase::Marking,
        in_loop: false,
        round: 0,
        last_change: 0,
    };
    analysis.block(&mut function.body, Some(State::new(&entry)));
    analysis.extremes
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// Guessing at what loops carry round, so nothing may be concluded yet.
    Widening,
    Marking,
}

/// A local that a loop assigns.
struct Carried {
    local: LocalId,
    /// What it is assumed to be when the loop goes round.
    assumed: Option<AbstractInt>,
    /// What that assumption led to. Once every assumption holds, this is true too, and tighter.
    found: Option<AbstractInt>,
}

struct LoopState {
    carried: Vec<Carried>,
    /// The round that `found` comes from.
    round: u32,
}

struct Analysis<'a> {
    folder: Folder<'a>,
    shared: &'a mut Shared,
    tracked: Vec<bool>,
    limits: Vec<Interval>,
    extremes: Vec<Extremes>,
    jumps: Jumps<AbstractInt>,
    loops: NodeMap<Stmt, LoopState>,
    phase: Phase,
    in_loop: bool,
    round: u32,
    last_change: u32,
}

impl Analysis<'_> {
    fn tracked_read(&self, expr: &Expr) -> Option<LocalId> {
        local_read(expr).filter(|local| self.tracked[local.index()])
    }

    fn note(&mut self, local: LocalId, values: Interval) {
        if self.phase == Phase::Marking {
            include(&mut self.extremes[local.index()].values, values);
        }
    }

    fn fact(&mut self, expr: &mut Expr, state: &State<AbstractInt>) -> AbstractInt {
        let machine = self.folder.machine;
        if let Some(local) = self.tracked_read(expr) {
            let fact = state.get(local);
            self.note(local, fact.values);
            return fact;
        }
        let is_marking = self.phase == Phase::Marking;
        let known = match (&mut expr.kind, int_type(&expr.ty)) {
            (ExprKind::Literal(_) | ExprKind::Constant(_), _) => Some(self.folder.bounds(expr)),
            (ExprKind::Cast(operand), Some(ty)) => {
                return self.fact(operand, state).cast(&operand.ty, ty, machine);
            }
            (ExprKind::Unary(op, operand), Some(ty)) => {
                let values = self.fact(operand, state).values;
                let negate = BinaryOp::Subtract(Overflow::Wraps);
                let exact = Interval::only(0).exact(negate, values, ty, machine);
                if is_marking && *op != UnaryOp::Not && ty.is_signed() && exact.fits(ty, machine) {
                    *op = UnaryOp::Negate(Overflow::Never);
                }
                Some(values.unary(*op, ty, machine))
            }
            (ExprKind::Binary(op, left, right), Some(ty)) => {
                let (left, right) = (self.fact(left, state), self.fact(right, state));
                let (fact, fits) = left.apply(*op, right, ty, machine);
                if is_marking && fits {
                    *op = op.without_overflow();
                }
                return fact;
            }
            (ExprKind::Conditional(condition, then, otherwise), _) => {
                let [if_true, if_false] = self.branch(condition, state.clone());
                let then = if_true.map(|state| self.fact(then, &state));
                let otherwise = if_false.map(|state| self.fact(otherwise, &state));
                match (then, otherwise) {
                    (Some(then), Some(otherwise)) => return then.join(otherwise),
                    (Some(only), None) | (None, Some(only)) => return only,
                    (None, None) => None,
                }
            }
            (ExprKind::Primitive(primitive, operands), Some(ty)) => {
                let operands: Vec<_> = (operands.iter_mut())
                    .map(|operand| self.fact(operand, state).values)
                    .collect();
                Some(primitive_bounds(*primitive, &operands).wrapped(ty, machine))
            }
            _ => {
                if is_marking {
                    self.mark_operands(expr, state);
                }
                match &expr.kind {
                    ExprKind::Call(callee, _) => self.shared.results[callee.index()],
                    ExprKind::Read(place) => match place.base().kind {
                        PlaceKind::Global(global) => self.shared.tables[global.index()],
                        _ => None,
                    },
                    _ => None,
                }
            }
        };
        AbstractInt::of(known.unwrap_or_else(|| Interval::of_type(&expr.ty, machine)))
    }

    /// For an expression whose own range does not follow from those of its operands.
    fn mark_operands(&mut self, expr: &mut Expr, state: &State<AbstractInt>) {
        match &mut expr.kind {
            ExprKind::Logical(..) => drop(self.branch(expr, state.clone())),
            ExprKind::Call(callee, arguments) => {
                for (index, argument) in arguments.iter_mut().enumerate() {
                    let fact = self.fact(argument, state);
                    let all = &mut self.shared.arguments[callee.index()][index];
                    *all = Some(all.map_or(fact, |all| all.join(fact)));
                }
            }
            ExprKind::Offset(pointer, direction, count) => {
                self.fact(pointer, state);
                let fact = self.fact(count, state);
                if count.ty == Type::ISIZE {
                    self.folder.make_unsigned(direction, count, fact);
                }
            }
            _ => expr.children_mut(&mut |child| self.evaluate(child, state)),
        }
    }

    /// The states in which a condition is true and false, or `None` where the ranges rule that out.
    fn outcomes(
        &mut self,
        test: &mut Expr,
        state: State<AbstractInt>,
    ) -> [Reached<AbstractInt>; 2] {
        match &mut test.kind {
            ExprKind::Unary(UnaryOp::Not, operand) => {
                let [if_true, if_false] = self.branch(operand, state);
                [if_false, if_true]
            }
            ExprKind::Logical(op, left, right) => {
                let [left_true, left_false] = self.branch(left, state);
                let (decided, undecided) = match op {
                    LogicalOp::And => (left_false, left_true),
                    LogicalOp::Or => (left_true, left_false),
                };
                let [if_true, if_false] = match undecided {
                    Some(state) => self.branch(right, state),
                    None => [None, None],
                };
                match op {
                    LogicalOp::And => [if_true, self.merged(None, &mut [decided, if_false])],
                    LogicalOp::Or => [self.merged(None, &mut [decided, if_true]), if_false],
                }
            }
            ExprKind::Compare(op, left, right) if int_type(&left.ty).is_some() => {
                let (a, b) = (self.fact(left, &state), self.fact(right, &state));
                [*op, op.opposite()].map(|op| {
                    let mut state = state.clone();
                    self.assume(left, a.values.given(op, b.values)?, &mut state);
                    self.assume(right, b.values.given(op.mirrored(), a.values)?, &mut state);
                    Some(state)
                })
            }
            _ => {
                self.evaluate(test, &state);
                [Some(state.clone()), Some(state)]
            }
        }
    }

    /// Narrows the local that `expr` reads, given that the value of `expr` is among `values`.
    fn assume(&self, expr: &Expr, values: Interval, state: &mut State<AbstractInt>) {
        let source = expr.integer_source().unwrap_or(expr);
        let (Some(local), Some(ty)) = (self.tracked_read(source), int_type(&expr.ty)) else {
            return;
        };
        let (old, machine) = (state.get(local), self.folder.machine);
        // `(unsigned)i < n` with a small `n` also says that `i` is not negative.
        let is_round_trip = int_type(&source.ty).is_some_and(|from| {
            self.folder.bits(from) <= self.folder.bits(ty) && values.fits(from, machine)
        });
        if (is_round_trip || old.values.fits(ty, machine))
            && let Some(narrower) = old.values.meet(values)
        {
            state.set(local, old.narrowed(narrower));
        }
    }

    /// Runs a loop once, from what enters it and what is believed to go round.
    fn pass(&mut self, stmt: &mut Stmt, mut head: State<AbstractInt>) -> Reached<AbstractInt> {
        let counter = match &mut stmt.kind {
            StmtKind::Loop(_, LoopKind::Range(range), _) => {
                Some((range.counter, self.counter_values(range, &head)))
            }
            _ => None,
        };
        let mut facts = self.loops.remove(stmt).unwrap_or_else(|| {
            let mut carried = Vec::new();
            for local in assigned_in(stmt, &self.tracked) {
                carried.push(Carried {
                    local,
                    assumed: None,
                    found: None,
                });
            }
            LoopState { carried, round: 0 }
        });
        let is_settled = self.last_change < self.round && facts.round == self.round;
        for carried in &facts.carried {
            let again = match self.phase {
                Phase::Widening => carried.assumed,
                Phase::Marking if is_settled => carried.found,
                Phase::Marking => Some(AbstractInt::of(self.limits[carried.local.index()])),
            };
            if let Some(again) = again {
                head.set(carried.local, head.get(carried.local).join(again));
            }
        }
        if let Some((counter, values)) = counter {
            head.set(counter, AbstractInt::of(values));
        }
        let [again, after] = self.iteration(stmt, head.clone());
        if self.phase == Phase::Widening {
            for carried in &mut facts.carried {
                let (local, held) = (carried.local, head.get(carried.local));
                carried.found = again.as_ref().map(|again| again.get(local));
                if let Some(found) = carried.found.filter(|found| held.join(*found) != held) {
                    carried.assumed = Some(held.widened(found, self.limits[local.index()]));
                    self.last_change = self.round;
                }
            }
            facts.round = self.round;
            self.loops.set(stmt, facts);
        }
        after
    }

    fn counter_values(&mut self, range: &mut Range, state: &State<AbstractInt>) -> Interval {
        let start = self.fact(&mut range.start, state).values;
        let end = self.fact(&mut range.end, state).values;
        self.note(range.counter, start);
        self.extremes[range.counter.index()].end = Some(end);
        if start.is_unknown() || end.is_unknown() {
            return Interval::UNKNOWN;
        }
        let mut last = end.high.saturating_sub(i128::from(!range.inclusive));
        if start.low == start.high && !range.reversed {
            last -= last.saturating_sub(start.low).max(0) % i128::from(range.step);
        }
        let values = Interval::new(start.low, last.max(start.low));
        self.note(range.counter, values);
        values
    }
}

impl Forward for Analysis<'_> {
    type Value = AbstractInt;

    fn jumps(&mut self) -> &mut Jumps<AbstractInt> {
        &mut self.jumps
    }

    fn join(&mut self, first: AbstractInt, second: AbstractInt) -> AbstractInt {
        first.join(second)
    }

    fn evaluate(&mut self, expr: &mut Expr, state: &State<AbstractInt>) {
        if self.phase == Phase::Marking {
            self.fact(expr, state);
        }
    }

    fn assign(&mut self, place: &mut Place, value: &mut Expr, state: &mut State<AbstractInt>) {
        let Some(local) = whole_local(place).filter(|local| self.tracked[local.index()]) else {
            place.operands_mut(&mut |operand| self.evaluate(operand, state));
            return self.evaluate(value, state);
        };
        let fact = self.fact(value, state);
        self.note(local, fact.values);
        state.set(local, fact);
    }

    fn branch(&mut self, test: &mut Expr, state: State<AbstractInt>) -> [Reached<AbstractInt>; 2] {
        let outcomes = self.outcomes(test, state.clone());
        match self.phase {
            Phase::Widening => outcomes,
            // Code that cannot run is still printed, so it is marked like the rest.
            Phase::Marking => outcomes.map(|outcome| outcome.or_else(|| Some(state.clone()))),
        }
    }

    fn repeat(&mut self, stmt: &mut Stmt, entry: State<AbstractInt>) -> Reached<AbstractInt> {
        if self.in_loop {
            return self.pass(stmt, entry);
        }
        self.in_loop = true;
        self.phase = Phase::Widening;
        // Jumps out of the nest count only once its facts are true.
        let outer_jumps = std::mem::take(&mut self.jumps);
        for _ in 0..ROUNDS {
            self.round += 1;
            self.pass(stmt, entry.clone());
            if self.last_change < self.round {
                break;
            }
        }
        self.jumps = outer_jumps;
        self.phase = Phase::Marking;
        let after = self.pass(stmt, entry);
        self.in_loop = false;
        after
    }
}
