//! Keeps the plain stores that C keeps only because its compiler sees one file at a time.
//!
//! rustc sees the library and its caller whole. So memory is observed after a function that was out
//! of sight clears it, and before cleared memory goes to such a function only to be ignored or freed.

use std::collections::{BTreeMap, BTreeSet};

use super::sight::Sight;
use super::stores::{self, AccessPath, Clearing};
use super::visibility::Visibility;
use crate::minic::build::*;
use crate::minic::*;

/// Fewer zeros, among other work, are counters and flags that are being reset.
const LEAST_SCALAR_BYTES: u64 = 16;

pub fn observe(program: &mut Program, sights: &[Sight]) {
    let visibility = &Visibility::of(program, sights);
    program.change_functions(&mut |program, id, function| {
        if sights[id.index()] == Sight::Irrelevant || !visibility.clears_anything(id) {
            return;
        }
        let mut body = std::mem::take(&mut function.body);
        let clears =
            |it: &Stmt| !is_code(it) || !stores::clearings(program, function, it).is_empty();
        let mut keeper = Keeper {
            least_scalar_bytes: if body.iter().all(clears) {
                0
            } else {
                LEAST_SCALAR_BYTES
            },
            program,
            visibility,
            id,
            function,
            fresh: BTreeSet::new(),
        };
        keeper.block(&mut body);
        function.body = body;
    });
}

struct Keeper<'a> {
    program: &'a Program,
    visibility: &'a Visibility,
    id: FunctionId,
    function: &'a mut Function,
    least_scalar_bytes: u64,
    /// The memory that has been allocated so far, which holds no secret of the caller's.
    fresh: BTreeSet<AccessPath>,
}

impl Keeper<'_> {
    /// Gives the memory that the block puts data in.
    fn block(&mut self, block: &mut Block) -> BTreeSet<AccessPath> {
        let mut seen = Vec::new();
        for statement in block.iter_mut() {
            let mut clearings = stores::clearings(self.program, self.function, statement);
            let mut written =
                BTreeSet::from_iter(stores::written_with_data(self.function, statement));
            if clearings.is_empty() {
                statement.blocks_mut(&mut |inner| merge(&mut written, self.block(inner)));
            }
            self.note_fresh(statement);
            clearings.retain(|Clearing { memory, .. }| {
                self.visibility.is_from_outside(self.id, memory) && !self.fresh.contains(memory)
            });
            seen.push((clearings, written));
        }
        // What is cleared and then gets data was being made ready, and so were the counters beside it.
        let (mut written_later, mut in_use) = (BTreeSet::new(), BTreeSet::new());
        for (clearings, written) in seen.iter_mut().rev() {
            clearings.retain(|it| match it.is_number_in_struct {
                true => !in_use.contains(&it.memory.local),
                false => !written_later.contains(&it.memory),
            });
            in_use.extend(written.iter().map(|it| it.local));
            merge(&mut written_later, std::mem::take(written));
        }

        let mut run = Vec::new();
        for (statement, (clearings, _)) in std::mem::take(block).into_iter().zip(seen) {
            if !clearings.is_empty() || !run.is_empty() && only_resets(&statement) {
                run.push((statement, clearings));
                continue;
            }
            if let Some((_, last)) = run.last_mut().filter(|_| is_observation(&statement)) {
                last.clear();
            }
            self.keep(std::mem::take(&mut run), block);
            block.extend(self.before_guards(&statement));
            block.push(statement);
        }
        self.keep(run, block);
        written_later
    }

    fn note_fresh(&mut self, statement: &Stmt) {
        if let StmtKind::Assign(place, value) = &statement.kind
            && value.ty.is_pointer()
            && let Some(memory) = AccessPath::of(place).map(AccessPath::followed)
        {
            let is_fresh = match &value.without_casts().kind {
                ExprKind::Memory(op, _) => matches!(op, MemoryOp::Allocate(_)),
                ExprKind::Call(_, arguments) => !arguments.iter().any(|it| it.ty.is_pointer()),
                _ => AccessPath::behind(value).is_some_and(|it| self.fresh.contains(&it)),
            };
            match is_fresh {
                true => self.fresh.insert(memory),
                false => self.fresh.remove(&memory),
            };
        }
    }

    /// Emits neighbouring statements that clear, and then observes each pointer that they go through.
    fn keep(&mut self, run: Vec<(Stmt, Vec<Clearing>)>, block: &mut Block) {
        let mut bytes: BTreeMap<LocalId, u64> = BTreeMap::new();
        for clearing in run.iter().flat_map(|(_, clearings)| clearings) {
            let total = bytes.entry(clearing.memory.local).or_default();
            *total += clearing.scalar_bytes.unwrap_or(LEAST_SCALAR_BYTES);
        }
        let mut pointers = BTreeMap::new();
        let last = run
            .iter()
            .rposition(|(it, _)| is_code(it) || is_trailing_comment(it));
        for (index, (statement, mut clearings)) in run.into_iter().enumerate() {
            clearings.retain(|it| bytes[&it.memory.local] >= self.least_scalar_bytes);
            let (span, mut statements) = (statement.span, vec![statement]);
            if !clearings.is_empty() {
                self.name_pointers(&mut statements, &clearings, &mut pointers);
            }
            block.append(&mut statements);
            if Some(index) == last {
                let observe = |it| memory_statement(MemoryOp::Observe, vec![it], span);
                block.extend(std::mem::take(&mut pointers).into_values().map(observe));
            }
        }
    }

    /// A pointer that is read from memory gets a local: after a loop of no rounds, or a store that
    /// clears the way to it, reading it again might follow null.
    fn name_pointers(
        &mut self,
        block: &mut Block,
        clearings: &[Clearing],
        pointers: &mut BTreeMap<LocalId, Expr>,
    ) {
        for mut statement in std::mem::take(block) {
            statement.blocks_mut(&mut |inner| self.name_pointers(inner, clearings, pointers));
            let is_cleared =
                |it: Option<AccessPath>| clearings.iter().any(|c| Some(&c.memory) == it.as_ref());
            let pointer = match &mut statement.kind {
                StmtKind::Assign(place, _) if is_cleared(AccessPath::of(place)) => {
                    pointer_to(place)
                }
                StmtKind::Eval(Expr {
                    kind: ExprKind::Memory(_, operands),
                    ..
                }) => first_pointer(&mut operands[0]),
                _ => None,
            };
            if let Some(pointer) = pointer {
                let local = local_read(pointer).unwrap_or_else(|| {
                    let (ty, span) = (pointer.ty.clone(), pointer.span);
                    let local = self.function.add_local("cleared", ty.clone(), span);
                    let place = Place::local(local, ty, span);
                    let value = std::mem::replace(pointer, Expr::read(place.clone()));
                    block.push(assignment(place, value, span));
                    local
                });
                pointers.insert(local, pointer.clone());
            }
            block.push(statement);
        }
    }

    fn before_guards(&self, statement: &Stmt) -> Vec<Stmt> {
        let (StmtKind::Eval(call) | StmtKind::Assign(_, call)) = &statement.kind else {
            return Vec::new();
        };
        let ExprKind::Call(callee, arguments) = &call.kind else {
            return Vec::new();
        };
        let is_guarded = |&(parameter, argument): &(LocalId, &Expr)| {
            argument.ty.is_pointer()
                && !argument.contains_call()
                && self.visibility.only_seems_to_read(*callee, parameter)
                && AccessPath::behind(argument)
                    .is_some_and(|it| self.visibility.is_cleared_in_sight(self.id, &it))
        };
        let observe = |(_, pointer): (_, &Expr)| {
            memory_statement(
                MemoryOp::Observe,
                vec![typed_pointer(pointer.clone())],
                call.span,
            )
        };
        let arguments = (0..).map(LocalId).zip(arguments);
        arguments.filter(is_guarded).map(observe).collect()
    }
}

/// The smaller goes into the larger, or each level of nesting would insert everything again.
fn merge(paths: &mut BTreeSet<AccessPath>, mut more: BTreeSet<AccessPath>) {
    if paths.len() < more.len() {
        std::mem::swap(paths, &mut more);
    }
    if !more.is_empty() {
        paths.extend(more);
    }
}

/// Whether a statement can stand among those that clear, without changing where a local points.
fn only_resets(statement: &Stmt) -> bool {
    match &statement.kind {
        StmtKind::Assign(place, value) => is_fixed(value) && !place.ty.is_pointer(),
        _ => !is_code(statement),
    }
}

fn is_trailing_comment(statement: &Stmt) -> bool {
    matches!(statement.kind, StmtKind::TrailingComment(_))
}

fn is_observation(statement: &Stmt) -> bool {
    matches!(&statement.kind, StmtKind::Eval(it) if matches!(it.kind, ExprKind::Memory(MemoryOp::Observe, _)))
}

/// The pointer that a place is reached through, as it is read.
fn pointer_to(place: &mut Place) -> Option<&mut Expr> {
    match &mut place.kind {
        PlaceKind::Field(base, _) | PlaceKind::Index(base, _) => pointer_to(base),
        PlaceKind::Deref(pointer) => first_pointer(pointer),
        _ => None,
    }
}

fn first_pointer(pointer: &mut Expr) -> Option<&mut Expr> {
    if matches!(pointer.kind, ExprKind::Read(_)) {
        return Some(pointer);
    }
    match &mut pointer.kind {
        ExprKind::Cast(inner) | ExprKind::Offset(inner, ..) => first_pointer(inner),
        ExprKind::AddressOf(place) => pointer_to(place),
        _ => None,
    }
}
