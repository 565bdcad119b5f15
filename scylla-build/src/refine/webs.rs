//! Puts locals in SSA form, and joins the versions that meet into webs by union-find.
//!
//! An assignment that reaches no read is removed, and a counter or pointer that is reused for
//! unrelated jobs gets a local for each.

use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;

use super::dataflow::{Forward, Jumps, Reached, State};
use super::locals::{assigned_in, mentions_mut, plain_locals};
use super::statements::detach_comment;
use super::steps::Step;
use crate::minic::*;

pub fn split_webs(folder: Folder, function: &mut Function) {
    let mut tracked = plain_locals(function);
    walk_statements(&function.body, &mut |stmt| {
        if let StmtKind::Loop(_, LoopKind::Range(range), _) = &stmt.kind {
            tracked[range.counter.index()] = false;
        }
    });
    let mut ssa = Ssa {
        folder,
        tracked,
        versions: Vec::new(),
        read: Vec::new(),
        jumps: Jumps::default(),
    };
    let entries: Vec<_> = (0..function.locals.len() as u32)
        .map(|local| ssa.version(LocalId(local)))
        .collect();
    ssa.block(&mut function.body, Some(State::new(&entries)));

    let live = ssa.live();
    remove_dead_stores(&mut function.body, &|version| {
        version.index() >= entries.len() && !live[version.index()]
    });
    let homes = ssa.homes(&live, function);
    mentions_mut(&mut function.body, &mut |local| {
        *local = homes[local.index()];
    });
}

/// Names a value that a local holds at some time. The first are the locals' values on entry, in
/// order, so that the code can hold versions in place of locals until each has found its home.
type VersionId = LocalId;

struct Version {
    local: LocalId,
    /// The versions that this one is computed from or, where paths meet, chosen from.
    inputs: Vec<VersionId>,
    is_step: bool,
}

struct Ssa<'a> {
    folder: Folder<'a>,
    tracked: Vec<bool>,
    versions: Vec<Version>,
    /// The versions read by code that stays in any case.
    read: Vec<VersionId>,
    jumps: Jumps<VersionId>,
}

impl Ssa<'_> {
    fn version(&mut self, local: LocalId) -> VersionId {
        self.versions.push(Version {
            local,
            inputs: Vec::new(),
            is_step: false,
        });
        LocalId(self.versions.len() as u32 - 1)
    }

    fn live(&mut self) -> Vec<bool> {
        let mut live = vec![false; self.versions.len()];
        while let Some(version) = self.read.pop() {
            if !std::mem::replace(&mut live[version.index()], true) {
                self.read.extend(&self.versions[version.index()].inputs);
            }
        }
        live
    }

    /// The local that each version is to live in.
    fn homes(&self, live: &[bool], function: &mut Function) -> Vec<LocalId> {
        let mut webs = UnionFind::new(self.versions.len());
        for (index, version) in self.versions.iter().enumerate() {
            for input in &version.inputs {
                if live[index] && self.versions[input.index()].local == version.local {
                    webs.union(index, input.index());
                }
            }
        }
        let at_entry: BTreeSet<_> = (0..function.locals.len()).map(|it| webs.find(it)).collect();
        let mut own = vec![None; self.versions.len()];
        for (index, version) in self.versions.iter().enumerate() {
            let (web, local) = (webs.find(index), function.local(version.local));
            let deserves_local = live[index] && (version.is_step || local.ty.is_pointer());
            if deserves_local && !at_entry.contains(&web) && own[web].is_none() {
                let Local { name, ty, span, .. } = local.clone();
                own[web] = Some(function.add_local(name, ty, span));
            }
        }
        (self.versions.iter().enumerate())
            .map(|(index, version)| own[webs.find(index)].unwrap_or(version.local))
            .collect()
    }
}

impl Forward for Ssa<'_> {
    type Value = VersionId;

    fn jumps(&mut self) -> &mut Jumps<VersionId> {
        &mut self.jumps
    }

    fn join(&mut self, first: VersionId, second: VersionId) -> VersionId {
        let choice = self.version(self.versions[first.index()].local);
        self.versions[choice.index()].inputs = vec![first, second];
        choice
    }

    fn evaluate(&mut self, expr: &mut Expr, state: &State<VersionId>) {
        expr.children_mut(&mut |child| self.evaluate(child, state));
        if let ExprKind::Read(place) = &mut expr.kind
            && let PlaceKind::Local(local) = &mut place.kind
        {
            *local = state.get(*local);
            self.read.push(*local);
        }
    }

    fn assign(&mut self, place: &mut Place, value: &mut Expr, state: &mut State<VersionId>) {
        let Some(local) = whole_local(place).filter(|local| self.tracked[local.index()]) else {
            place.operands_mut(&mut |operand| self.evaluate(operand, state));
            return self.evaluate(value, state);
        };
        let is_step = Step::of_value(self.folder, local, value).is_some();
        let earlier = self.read.len();
        self.evaluate(value, state);
        let inputs = self.read[earlier..].to_vec();
        if !value.contains_call() {
            self.read.truncate(earlier);
        }
        let version = self.version(local);
        self.versions[version.index()] = Version {
            local,
            inputs,
            is_step,
        };
        place.kind = PlaceKind::Local(version);
        state.set(local, version);
    }

    fn branch(&mut self, test: &mut Expr, state: State<VersionId>) -> [Reached<VersionId>; 2] {
        self.evaluate(test, &state);
        [Some(state.clone()), Some(state)]
    }

    fn repeat(&mut self, stmt: &mut Stmt, mut state: State<VersionId>) -> Reached<VersionId> {
        if let StmtKind::Loop(_, LoopKind::Range(range), _) = &mut stmt.kind {
            self.evaluate(&mut range.start, &state);
            self.evaluate(&mut range.end, &state);
        }
        let assigned = assigned_in(stmt, &self.tracked);
        for &local in &assigned {
            let choice = self.version(local);
            self.versions[choice.index()].inputs.push(state.get(local));
            state.set(local, choice);
        }
        let [again, after] = self.iteration(stmt, state.clone());
        if let Some(again) = again {
            for local in assigned {
                let choice = &mut self.versions[state.get(local).index()];
                choice.inputs.push(again.get(local));
            }
        }
        after
    }
}

fn remove_dead_stores(block: &mut Block, is_dead: &dyn Fn(VersionId) -> bool) {
    let mut has_removed = false;
    block.retain_mut(|stmt| {
        if std::mem::take(&mut has_removed) {
            detach_comment(stmt);
        }
        stmt.blocks_mut(&mut |inner| remove_dead_stores(inner, is_dead));
        if let StmtKind::Assign(place, value) = &mut stmt.kind
            && whole_local(place).is_some_and(is_dead)
        {
            has_removed = !value.contains_call();
            if matches!(value.kind, ExprKind::Call(..)) {
                stmt.kind = StmtKind::Eval(value.take());
            }
        }
        !has_removed
    });
}
