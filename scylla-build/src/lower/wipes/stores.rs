//! Tells the stores that clear memory from those that put data in it.

use crate::minic::build::*;
use crate::minic::*;

/// Names memory by the way to it from a local, whatever the indices on that way.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct AccessPath {
    pub local: LocalId,
    steps: Vec<Step>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    Field(usize),
    Follow,
}

impl AccessPath {
    pub fn of(place: &Place) -> Option<AccessPath> {
        match &place.kind {
            &PlaceKind::Local(local) => Some(AccessPath {
                local,
                steps: Vec::new(),
            }),
            PlaceKind::Global(_) | PlaceKind::String(_) => None,
            PlaceKind::Deref(pointer) => AccessPath::behind(pointer),
            PlaceKind::Field(base, index) => Some(AccessPath::of(base)?.then(Step::Field(*index))),
            PlaceKind::Index(array, _) => AccessPath::of(array),
        }
    }

    pub fn behind(pointer: &Expr) -> Option<AccessPath> {
        match &pointer.kind {
            ExprKind::Cast(inner) | ExprKind::Offset(inner, ..) => AccessPath::behind(inner),
            ExprKind::AddressOf(place) => AccessPath::of(place),
            ExprKind::Read(place) => Some(AccessPath::of(place)?.followed()),
            _ => None,
        }
    }

    /// What the pointer that is stored here points at.
    pub fn followed(self) -> AccessPath {
        self.then(Step::Follow)
    }

    fn then(mut self, step: Step) -> AccessPath {
        self.steps.push(step);
        self
    }

    /// Whether the last pointer on the way is read from memory, and not from the local.
    pub fn is_behind_stored_pointer(&self) -> bool {
        self.steps.iter().skip(1).any(|&it| it == Step::Follow)
    }
}

/// A store that leaves nothing of what the memory held.
pub struct Clearing {
    pub memory: AccessPath,
    /// `None` for a whole array or struct.
    pub scalar_bytes: Option<u64>,
    pub is_number_in_struct: bool,
}

/// What a statement clears, if it does nothing else.
pub fn clearings(program: &Program, function: &Function, statement: &Stmt) -> Vec<Clearing> {
    let whole = |memory| Clearing {
        memory,
        scalar_bytes: None,
        is_number_in_struct: false,
    };
    let found = match &statement.kind {
        StmtKind::Loop(_, _, body) => {
            let mut filled = Vec::new();
            if !only_fills(function, body, &mut filled) || visits_rows(body, &filled) {
                filled.clear();
            }
            return filled.into_iter().map(whole).collect();
        }
        StmtKind::Eval(Expr {
            kind: ExprKind::Memory(op, operands),
            ..
        }) => match (op, &operands[..]) {
            (MemoryOp::Fill, [to, ..]) => AccessPath::behind(to).map(whole),
            (MemoryOp::Copy, [to, from, _]) if points_at_zeros(program, from) => {
                AccessPath::behind(to).map(whole)
            }
            _ => None,
        },
        StmtKind::Assign(place, value) if !place.ty.is_pointer() => {
            let is_scalar = !matches!(place.ty, Type::Record(_) | Type::Array(..));
            let clears = is_all_zero(program, value) && whole_local(place).is_none();
            clears
                .then(|| AccessPath::of(place))
                .flatten()
                .map(|memory| Clearing {
                    memory,
                    scalar_bytes: is_scalar.then(|| program.size_of(&place.ty)),
                    is_number_in_struct: is_scalar && matches!(place.kind, PlaceKind::Field(..)),
                })
        }
        _ => None,
    };
    found.into_iter().collect()
}

/// The memory that a statement puts computed numbers in.
pub fn written_with_data(function: &Function, statement: &Stmt) -> Option<AccessPath> {
    match &statement.kind {
        StmtKind::Assign(place, value) if place.ty.is_number() && !is_filler(function, value) => {
            AccessPath::of(place)
        }
        _ => None,
    }
}

/// Whether the body of a loop does nothing but count, move pointers and store fillers.
fn only_fills(function: &Function, body: &Block, filled: &mut Vec<AccessPath>) -> bool {
    body.iter().all(|statement| match &statement.kind {
        StmtKind::Assign(place, value) if whole_local(place).is_some() => !value.contains_call(),
        StmtKind::Assign(place, value) => {
            filled.extend(AccessPath::of(place).filter(|_| !place.ty.is_pointer()));
            is_filler(function, value)
        }
        StmtKind::If(_, then, otherwise) => {
            let is_jump = |it: &Stmt| matches!(it.kind, StmtKind::Break(_) | StmtKind::Continue(_));
            then.iter()
                .chain(otherwise)
                .all(|it| is_jump(it) || !is_code(it))
        }
        StmtKind::Eval(_) | StmtKind::Return(_) | StmtKind::Stop(_) | StmtKind::Match { .. } => {
            false
        }
        _ => {
            let mut holds = true;
            statement.blocks(&mut |inner| holds = holds && only_fills(function, inner, filled));
            holds
        }
    })
}

/// Whether each round may fill other memory with a loop of its own, which then counts by itself.
fn visits_rows(body: &Block, filled: &[AccessPath]) -> bool {
    let sets_pointer = |it| local_assignment(it).is_some_and(|(_, value)| value.ty.is_pointer());
    body.iter().any(|it| matches!(it.kind, StmtKind::Loop(..)))
        && (body.iter().any(sets_pointer)
            || filled.iter().any(AccessPath::is_behind_stored_pointer))
}

/// A constant, or the byte that a home-made `memset` is given.
fn is_filler(function: &Function, value: &Expr) -> bool {
    match &value.kind {
        ExprKind::Cast(operand) => is_filler(function, operand),
        _ => {
            is_fixed(value)
                || local_read(value).is_some_and(|it| it.index() < function.parameter_count)
        }
    }
}

fn is_all_zero(program: &Program, value: &Expr) -> bool {
    match &value.kind {
        ExprKind::Aggregate(parts) => parts.iter().all(|it| is_all_zero(program, it)),
        ExprKind::Cast(operand) => is_all_zero(program, operand),
        ExprKind::Read(place) => is_zero_constant(program, place),
        _ => is_zero(value),
    }
}

fn points_at_zeros(program: &Program, pointer: &Expr) -> bool {
    matches!(&pointer.without_casts().kind, ExprKind::AddressOf(it) if is_zero_constant(program, it))
}

fn is_zero_constant(program: &Program, place: &Place) -> bool {
    matches!(place.base().kind, PlaceKind::Global(id) if program.global(id).declared_const
        && is_all_zero(program, &program.global(id).value))
}
