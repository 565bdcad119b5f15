//! Loop rerolling: turns `i = 0; body; i += 1; body; i += 1; …`, as unrolling macros write it, back
//! into a loop. It comes early, so that every later stage sees one copy of the body.

use std::collections::{BTreeMap, BTreeSet};
use std::iter::zip;

use super::interval::Interval;
use super::locals::{locals_in, mention_counts, mentions, plain_locals, written_local};
use super::statements::first_code;
use super::steps::Step;
use crate::analysis::Effects;
use crate::minic::build::{integer, is_code, set_local};
use crate::minic::*;

pub fn reroll(program: &mut Program) {
    let folder = Folder::of(program);
    let has_steps: Vec<bool> = (program.functions.iter())
        .map(|it| has_steps(folder, it))
        .collect();
    // It analyses the whole program, and few programs need it.
    let needs_effects = zip(&program.functions, &has_steps)
        .any(|(function, &has_steps)| has_steps && repeats_an_addressed_local(function));
    let effects = needs_effects.then(|| Effects::of(program));
    program.change_functions(&mut |program, id, function| {
        if has_steps[id.index()] {
            reroll_function(program, effects.as_ref(), function);
        }
    });
}

fn has_steps(folder: Folder, function: &Function) -> bool {
    let mut steps = 0;
    walk_statements(&function.body, &mut |stmt| {
        steps += u32::from(Step::of(folder, stmt).is_some())
    });
    steps >= 2
}

/// Whether two locals whose addresses are taken come from one declaration.
fn repeats_an_addressed_local(function: &Function) -> bool {
    let mut declarations = BTreeSet::new();
    zip(&function.locals, function.addressed_locals())
        .any(|(local, addressed)| addressed && !declarations.insert((&local.name, local.span)))
}

fn reroll_function(program: &Program, effects: Option<&Effects>, function: &mut Function) {
    let mut roller = Roller {
        folder: Folder::of(program),
        program,
        effects,
        addressed: function.addressed_locals(),
        plain: plain_locals(function),
        mentions: mention_counts(function),
        locals: &function.locals,
        parameter_count: function.parameter_count,
        next_label: first_unused_label(&function.body),
    };
    roller.block(&mut function.body);
}

struct Roller<'a> {
    folder: Folder<'a>,
    program: &'a Program,
    effects: Option<&'a Effects>,
    addressed: Vec<bool>,
    locals: &'a [Local],
    parameter_count: usize,
    plain: Vec<bool>,
    mentions: Vec<u32>,
    next_label: u32,
}

/// Copies of a body, each followed by the same step.
struct Copies {
    range: Range,
    first_step: usize,
    last_step: usize,
    /// The locals of the first copy that each later copy has its own of.
    own: Vec<LocalId>,
}

impl Roller<'_> {
    fn block(&mut self, block: &mut Block) {
        let mut writes: BTreeMap<LocalId, Vec<usize>> = BTreeMap::new();
        for (index, stmt) in block.iter().enumerate() {
            if let Some((local, _)) = local_assignment(stmt) {
                writes.entry(local).or_default().push(index);
            }
        }
        let mut runs = Vec::new();
        let mut index = 0;
        while index < block.len() {
            let run = local_assignment(&block[index])
                .map(|(counter, _)| &writes[&counter])
                .filter(|writes| writes[0] == index && writes.len() > 2)
                .and_then(|writes| self.run(block, writes));
            if let Some(run) = run {
                let start = std::mem::replace(&mut index, run.last_step);
                runs.push((start, run));
            }
            index += 1;
        }
        let mut pieces = Vec::new();
        while let Some((start, run)) = runs.pop() {
            pieces.push(block.split_off(run.last_step + 1));
            self.forget(&block.split_off(run.first_step));
            let body = block.split_off(start + 1);
            block[start].kind = self.rolled(run, body);
        }
        while let Some(mut piece) = pieces.pop() {
            block.append(&mut piece);
        }
        for stmt in block {
            stmt.blocks_mut(&mut |inner| self.block(inner));
        }
    }

    fn forget(&mut self, removed: &[Stmt]) {
        mentions(removed, &mut |local| self.mentions[local.index()] -= 1);
    }

    /// `writes` has the positions of all the block's assignments to one local.
    fn run(&self, block: &[Stmt], writes: &[usize]) -> Option<Copies> {
        let (counter, start) = local_assignment(&block[writes[0]])?;
        let first_value = self.folder.value(start)?;
        let step = Step::of(self.folder, &block[writes[1]]).filter(|step| !step.is_down)?;
        let is_step = |&index: &usize| Step::of(self.folder, &block[index]) == Some(step);
        if !self.plain[counter.index()] || !writes[2..].iter().all(is_step) {
            return None;
        }
        let end = first_value.checked_add(step.amount * (writes.len() as i128 - 1))?;
        if !Interval::new(first_value, end).fits(step.ty, self.folder.machine) {
            return None;
        }
        let first = &block[writes[0] + 1..writes[1]];
        first_code(first)?;
        let mut own = None;
        for pair in writes[1..].windows(2) {
            let renamed = self.renamed_locals(first, &block[pair[0] + 1..pair[1]])?;
            if *own.get_or_insert_with(|| renamed.clone()) != renamed {
                return None;
            }
        }
        let last_step = *writes.last()?;
        let (mut inside, mut is_written) = (0, false);
        mentions(&block[writes[0]..=last_step], &mut |local| {
            inside += u32::from(local == counter);
        });
        walk_statements(first, &mut |stmt| {
            is_written |= written_local(stmt) == Some(counter);
        });
        let range = Range {
            counter,
            start: start.clone(),
            end: integer(end, start.ty.clone(), start.span),
            inclusive: false,
            reversed: false,
            was_unrolled: true,
            step: step.amount as u64,
        };
        let is_local = counter.index() >= self.parameter_count;
        (is_local && !is_written && inside == self.mentions[counter.index()]).then_some(Copies {
            range,
            first_step: writes[1],
            last_step,
            own: own?,
        })
    }

    /// If `copy` is `first` but for locals that nothing else mentions, those of `first`.
    fn renamed_locals(&self, first: &[Stmt], copy: &[Stmt]) -> Option<Vec<LocalId>> {
        let mut matcher = Matcher::default();
        if !matcher.blocks(first, copy) {
            return None;
        }
        let is_own = |local: LocalId, count: u32| {
            local.index() >= self.parameter_count && self.mentions[local.index()] == count
        };
        let mut renamed = Vec::new();
        matcher.pairs.sort_by_key(|(ours, _)| ours.0);
        for meetings in matcher.pairs.chunk_by(|a, b| a == b) {
            let ((ours, theirs), count) = (meetings[0], meetings.len() as u32);
            // Two locals from one declaration cannot carry values round an outer loop.
            let (a, b) = (&self.locals[ours.index()], &self.locals[theirs.index()]);
            let is_repeated = a.name == b.name && a.span == b.span;
            if !is_own(ours, count) || !is_own(theirs, count) || !is_repeated {
                return None;
            }
            renamed.push(ours);
        }
        let is_addressed = renamed.iter().any(|local| self.addressed[local.index()]);
        (!is_addressed || !self.may_keep_pointer(first, &renamed)).then_some(renamed)
    }

    /// Whether a pointer can outlive a copy, as one to a compound literal may.
    fn may_keep_pointer(&self, copy: &[Stmt], own: &[LocalId]) -> bool {
        let holds_pointer = |ty: &Type| self.program.holds_pointer(ty);
        let mut keeps = false;
        walk_statements(copy, &mut |stmt| {
            if let StmtKind::Assign(place, _) = &stmt.kind {
                let is_own =
                    written_local(stmt).is_some_and(|local| own.binary_search(&local).is_ok());
                keeps |= !is_own && holds_pointer(&place.ty);
            }
        });
        walk_expressions(copy, &mut |expr| {
            if let ExprKind::Call(callee, arguments) = &expr.kind {
                keeps |= (0..arguments.len()).any(|position| self.callee_keeps(*callee, position));
            }
            // Through such a pointer, another can be stored as bytes.
            keeps |= expr.ty.pointee().is_some_and(holds_pointer);
        });
        keeps
    }

    fn callee_keeps(&self, callee: FunctionId, position: usize) -> bool {
        self.effects.is_none_or(|effects| {
            effects.on_argument(callee, position).keeps
                || effects.behind_argument(callee, position).keeps
        })
    }

    fn rolled(&mut self, run: Copies, mut body: Block) -> StmtKind {
        // Each copy's locals started as zero.
        let mut stale = BTreeSet::new();
        find_unassigned(&body, &mut BTreeSet::new(), &mut stale);
        let mut resets = Vec::new();
        for local in run.own {
            if stale.contains(&local) {
                let Local { ty, span, .. } = &self.locals[local.index()];
                resets.push(set_local(local, Expr::zero(ty.clone(), *span)));
                self.mentions[local.index()] += 1;
            }
        }
        resets.append(&mut body);
        self.next_label += 1;
        StmtKind::Loop(
            Label(self.next_label - 1),
            LoopKind::Range(run.range),
            resets,
        )
    }
}

/// Finds the locals that are mentioned where no assignment to the whole of them is sure to have run.
fn find_unassigned(
    block: &[Stmt],
    assigned: &mut BTreeSet<LocalId>,
    found: &mut BTreeSet<LocalId>,
) {
    let mut here = Vec::new();
    for stmt in block {
        let mut mention = |local| {
            if !assigned.contains(&local) {
                found.insert(local);
            }
        };
        stmt.expressions(&mut |expr| locals_in(expr, &mut mention));
        if let Some((local, _)) = local_assignment(stmt) {
            if assigned.insert(local) {
                here.push(local);
            }
        } else if let Some(local) = written_local(stmt) {
            mention(local);
        }
        stmt.blocks(&mut |inner| find_unassigned(inner, assigned, found));
    }
    for local in here {
        assigned.remove(&local);
    }
}

/// Compares code, pairing up the locals and the labels that stand in the same places.
#[derive(Default)]
struct Matcher {
    /// Each time that two different locals stood in one place.
    pairs: Vec<(LocalId, LocalId)>,
    labels: BTreeMap<Label, Label>,
}

impl Matcher {
    fn pair(&mut self, ours: LocalId, theirs: LocalId) -> bool {
        if ours != theirs {
            self.pairs.push((ours, theirs));
        }
        true
    }

    fn blocks(&mut self, ours: &[Stmt], theirs: &[Stmt]) -> bool {
        let mut theirs = theirs.iter().filter(|stmt| is_code(stmt));
        (ours.iter().filter(|stmt| is_code(stmt)))
            .all(|a| theirs.next().is_some_and(|b| self.statements(a, b)))
            && theirs.next().is_none()
    }

    fn exprs(&mut self, ours: &Expr, theirs: &Expr) -> bool {
        alike(ours, theirs, &mut |a, b| self.pair(a, b))
    }

    fn statements(&mut self, ours: &Stmt, theirs: &Stmt) -> bool {
        use StmtKind::*;
        match (&ours.kind, &theirs.kind) {
            (Assign(a, x), Assign(b, y)) => {
                alike_places(a, b, &mut |a, b| self.pair(a, b)) && self.exprs(x, y)
            }
            (Eval(x), Eval(y)) | (Return(Some(x)), Return(Some(y))) => self.exprs(x, y),
            (Return(None), Return(None)) => true,
            (If(x, a, c), If(y, b, d)) => {
                self.exprs(x, y) && self.blocks(a, b) && self.blocks(c, d)
            }
            (Labelled(from, a), Labelled(to, b)) => {
                self.labels.insert(*from, *to);
                self.blocks(a, b)
            }
            (Loop(from, x, a), Loop(to, y, b)) => {
                self.labels.insert(*from, *to);
                let same_kind = match (x, y) {
                    (LoopKind::Forever, LoopKind::Forever) => true,
                    (LoopKind::While(x), LoopKind::While(y)) => self.exprs(x, y),
                    _ => false,
                };
                same_kind && self.blocks(a, b)
            }
            (Break(from), Break(to)) | (Continue(from), Continue(to)) => {
                self.labels.get(from).unwrap_or(from) == to
            }
            _ => false,
        }
    }
}
