//! Reduces a function to what it does with pointers. Equal terms are shared, so a body that follows
//! one pointer a thousand times leaves one term.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Effect;
use super::origins::Origin;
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
    Value(LocalId),
    Moved(TermId),
    Loaded(TermId),
    /// All that can be reached from there, through any number of other pointers.
    Behind(TermId),
    Either(TermId, TermId),
    /// The result. Working it out also does to the arguments what the callee does.
    Call(FunctionId, Vec<Pointers>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Action {
    /// Into a variable whose address is never taken.
    Assign(LocalId, TermId),
    Store {
        address: Pointers,
        value: TermId,
    },
    Return(TermId),
}

impl Action {
    pub fn last_term(self) -> usize {
        match self {
            Action::Assign(_, value) | Action::Return(value) => value.0,
            Action::Store { address, value } => address.map_or(0, |it| it.0).max(value.0),
        }
    }
}

#[derive(Default)]
pub struct Constraints {
    /// With what is done through each.
    pub terms: Vec<(Term, Effect)>,
    pub actions: Vec<Action>,
}

struct Collector<'a> {
    program: &'a Program,
    points_to: &'a PointsTo,
    addressed: Vec<bool>,
    constraints: Constraints,
    known_terms: FxHashMap<Term, TermId>,
    known_actions: FxHashSet<Action>,
}

pub fn collect(program: &Program, points_to: &PointsTo, function: &Function) -> Constraints {
    let mut collector = Collector {
        program,
        points_to,
        addressed: function.addressed_locals(),
        constraints: Constraints::default(),
        known_terms: FxHashMap::default(),
        known_actions: FxHashSet::default(),
    };
    for position in 0..function.parameter_count {
        let argument = collector.only(Origin::Argument(position));
        collector.assign(LocalId(position as u32), argument);
    }
    walk_statements(&function.body, &mut |stmt| collector.statement(stmt));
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

    fn derived(&mut self, how: fn(TermId) -> Term, from: Pointers) -> Pointers {
        self.term(how(from?))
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

    fn store(&mut self, address: Pointers, value: Pointers) {
        self.act(value.map(|value| Action::Store { address, value }));
    }

    fn assign(&mut self, local: LocalId, value: Pointers) {
        if value.is_some() && self.addressed[local.index()] {
            let (address, mark) = (
                self.only(Origin::Local(local)),
                self.only(Origin::Variable(local)),
            );
            let value = self.either(value, mark);
            return self.store(address, value);
        }
        self.act(value.map(|value| Action::Assign(local, value)));
    }

    fn statement(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Assign(place, value) => {
                let value = self.value(value);
                if let Some(local) = whole_local(place) {
                    return self.assign(local, value);
                }
                let address = self.address(place);
                self.note(address, |it| it.writes = true);
                self.store(address, value);
            }
            StmtKind::Return(Some(value)) => {
                let value = self.value(value);
                self.act(value.map(Action::Return));
            }
            _ => stmt.expressions(&mut |expr| _ = self.value(expr)),
        }
    }

    fn address(&mut self, place: &Place) -> Pointers {
        match &place.kind {
            PlaceKind::Local(local) => self.only(Origin::Local(*local)),
            PlaceKind::Global(global) => self.only(Origin::Global(*global)),
            PlaceKind::String(_) => None,
            PlaceKind::Deref(pointer) => self.value(pointer),
            PlaceKind::Field(base, _) => self.address(base),
            PlaceKind::Index(array, index) => {
                self.value(index);
                self.address(array)
            }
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
                self.derived(Term::Moved, address)
            }
            ExprKind::Offset(pointer, _, count) => {
                self.value(count);
                let pointer = self.value(pointer);
                self.derived(Term::Moved, pointer)
            }
            ExprKind::Call(callee, arguments) => {
                let arguments = arguments.iter().map(|it| self.value(it)).collect();
                let result = self.term(Term::Call(*callee, arguments));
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
                    ExprKind::Aggregate(_) => self.store(None, all),
                    ExprKind::Address(_) if self.points_to.may_smuggle_pointer(expr) => {}
                    ExprKind::Address(_) | ExprKind::Compare(..) | ExprKind::Difference(..) => {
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
        if let Some(local) = whole_local(place) {
            return self.term(has_pointers.then_some(Term::Value(local))?);
        }
        let address = self.address(place);
        self.note(address, |it| it.reads = true);
        self.derived(Term::Loaded, address.filter(|_| has_pointers))
    }

    fn memory(&mut self, call: &Expr, op: MemoryOp, arguments: &[Expr]) -> Pointers {
        let values: Vec<_> = arguments.iter().map(|it| self.value(it)).collect();
        match (op, &values[..]) {
            (MemoryOp::Allocate(_), _) => return self.only(Origin::New),
            (MemoryOp::Reallocate(_), &[old, _]) => {
                self.note(old, |it| (it.reads, it.frees) = (true, true));
                let (new, content) = (self.only(Origin::New), self.derived(Term::Loaded, old));
                self.store(new, content);
                return new;
            }
            (MemoryOp::Free, &[pointer]) => self.note(pointer, |it| it.frees = true),
            (MemoryOp::Fill, &[to, ..]) => self.note(to, |it| it.writes = true),
            (MemoryOp::Copy, &[to, from, _]) => {
                self.note(to, |it| it.writes = true);
                self.note(from, |it| it.reads = true);
                if self.moves_pointers(call, arguments[1].without_void_casts().ty.pointee_or_self())
                {
                    let content = self.derived(Term::Loaded, from);
                    self.store(to, content);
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
            self.derived(Term::Behind, pointer),
        );
        self.note(pointer, |it| {
            it.reads = true;
            it.writes |= access.written;
            it.frees |= access.kept;
            it.tests_null |= access.nullable;
        });
        self.note(behind, |it| {
            (it.reads, it.tests_null) = (true, true);
            it.writes |= access.behind.written || !access.behind.written_fields.is_empty();
            it.frees |= access.behind.kept || !access.owned.is_empty();
        });
        if access.written && !ty.pointee_or_self().is_number() {
            self.store(pointer, theirs);
        }
        self.store(theirs, behind.filter(|_| access.behind.kept));
        self.store(theirs, pointer.filter(|_| access.kept));
    }
}
