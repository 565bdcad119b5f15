//! Finds the variants that calls need, and brings their summaries to a fixpoint with a worklist.
//!
//! A variant is kept from one round of planning to the next, unless a form that it read has changed
//! or a variant that it calls is not kept.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;

use super::forms::Subject;
use super::interpret::{self, Dependencies, Premises};
use super::{Facts, Forms, Key, LocalForms, Summary, Variant, VariantId};
use crate::analysis::Analysis;
use crate::minic::{FunctionId, Program};

/// Past this many variants of a function, its calls pass heap pointers, which all fit one.
const MOST_VARIANTS: usize = 96;

struct Node {
    variant: Variant,
    /// The last round that asked for it, and its position among that round's variants.
    round: usize,
    position: usize,
    /// It serves until this round ends, and is then planned from the start if it is asked for.
    is_stale: bool,
    /// In the order in which it first asked for them.
    callees: Vec<VariantId>,
    callers: BTreeSet<VariantId>,
}

#[derive(Default)]
pub struct Variants {
    nodes: Vec<Node>,
    by_key: BTreeMap<Key, VariantId>,
    readers: BTreeMap<Subject, BTreeSet<VariantId>>,
    /// Counts from 1.
    round: usize,
    /// Those of this round, in the order in which they were asked for.
    current: Vec<VariantId>,
    per_function: BTreeMap<FunctionId, usize>,
    /// How many of this round's changes have made their readers stale.
    changes_seen: usize,
    /// The positions of the callers of a summary that has grown since they read it.
    worklist: BTreeSet<usize>,
}

impl Variants {
    pub fn get(&self, id: VariantId) -> &Variant {
        &self.nodes[id.0].variant
    }

    pub fn begin_round(&mut self, forms: &mut Forms) {
        self.notice_changes(forms);
        forms.begin_round();
        self.changes_seen = 0;
        self.round += 1;
        self.current.clear();
        self.per_function.clear();
    }

    pub fn has_room_for(&self, key: &Key) -> bool {
        let is_current = |id: &VariantId| self.nodes[id.0].round == self.round;
        key.roots.is_empty()
            || self.per_function.get(&key.function) < Some(&MOST_VARIANTS)
            || self.by_key.get(key).is_some_and(is_current)
    }

    /// In a recursion the summary may be incomplete until `settle`.
    pub fn plan(
        &mut self,
        program: &Program,
        analysis: &Analysis,
        forms: &mut Forms,
        key: Key,
    ) -> VariantId {
        self.notice_changes(forms);
        let id = self.id_of(key);
        if self.nodes[id.0].round == self.round {
            return id;
        }
        if self.nodes[id.0].is_stale {
            let premises = Premises::new(program, analysis, &self.get(id).key);
            self.reset(id, premises.initial_forms());
            self.make_current(id);
            self.interpret(program, analysis, forms, id);
        } else {
            self.make_current(id);
        }
        id
    }

    /// `caller` has read the summary of `callee`.
    pub fn note_call(&mut self, caller: VariantId, callee: VariantId) {
        if self.nodes[callee.0].callers.insert(caller) {
            self.nodes[caller.0].callees.push(callee);
        }
        if self.nodes[callee.0].is_stale {
            self.make_stale(caller);
        }
    }

    pub fn settle(&mut self, program: &Program, analysis: &Analysis, forms: &mut Forms) {
        // Callees tend to have been asked for after their callers, and should settle first.
        while let Some(position) = self.worklist.pop_last() {
            self.interpret(program, analysis, forms, self.current[position]);
        }
    }

    /// The variants of the last round, numbered in the order in which it asked for them. So the
    /// plan does not show how many rounds it took.
    pub fn finish(self) -> (Vec<Variant>, impl Fn(VariantId) -> VariantId) {
        let positions: Vec<_> = self.nodes.iter().map(|node| node.position).collect();
        let renumbered = move |id: VariantId| VariantId(positions[id.0]);
        let mut nodes = self.nodes;
        nodes.retain(|node| node.round == self.round);
        nodes.sort_by_key(|node| node.position);
        let mut variants: Vec<_> = nodes.into_iter().map(|node| node.variant).collect();
        for variant in &mut variants {
            for call in variant.facts.calls.facts_mut() {
                call.variant = renumbered(call.variant);
            }
        }
        (variants, renumbered)
    }

    fn id_of(&mut self, key: Key) -> VariantId {
        *self.by_key.entry(key).or_insert_with_key(|key| {
            self.nodes.push(Node {
                variant: Variant {
                    key: key.clone(),
                    locals: LocalForms::default(),
                    summary: Summary::default(),
                    facts: Facts::default(),
                },
                round: 0,
                position: 0,
                is_stale: true,
                callees: Vec::new(),
                callers: BTreeSet::new(),
            });
            VariantId(self.nodes.len() - 1)
        })
    }

    fn reset(&mut self, id: VariantId, locals: LocalForms) {
        let node = &mut self.nodes[id.0];
        (node.variant.locals, node.variant.summary) = (locals, Summary::default());
        node.is_stale = false;
        node.callers.clear();
        for callee in take(&mut node.callees) {
            self.nodes[callee.0].callers.remove(&id);
        }
    }

    /// With all that it calls, as if it had asked for them again.
    fn make_current(&mut self, id: VariantId) {
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            let node = &mut self.nodes[id.0];
            if node.round != self.round {
                (node.round, node.position) = (self.round, self.current.len());
                self.current.push(id);
                *self
                    .per_function
                    .entry(node.variant.key.function)
                    .or_default() += 1;
                pending.extend(node.callees.iter().rev());
            }
        }
    }

    fn notice_changes(&mut self, forms: &Forms) {
        for subject in &forms.changes()[self.changes_seen..] {
            for reader in self.readers.remove(subject).unwrap_or_default() {
                self.make_stale(reader);
            }
        }
        self.changes_seen = forms.changes().len();
    }

    fn make_stale(&mut self, id: VariantId) {
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            let node = &mut self.nodes[id.0];
            if !std::mem::replace(&mut node.is_stale, true) {
                pending.extend(&node.callers);
            }
        }
    }

    /// `changes` is those that were made while the variant ran.
    fn depend(&mut self, id: VariantId, dependencies: Dependencies, changes: &[Subject]) {
        if dependencies.is_provisional
            || changes.iter().any(|it| dependencies.subjects.contains(it))
        {
            self.make_stale(id);
        }
        for subject in dependencies.subjects {
            self.readers.entry(subject).or_default().insert(id);
        }
    }

    fn interpret(
        &mut self,
        program: &Program,
        analysis: &Analysis,
        forms: &mut Forms,
        id: VariantId,
    ) {
        let (key, before) = (self.get(id).key.clone(), self.get(id).summary.clone());
        if !before.demands.is_empty() {
            return;
        }
        let premises = Premises::new(program, analysis, &key);
        let mut so_far = before.clone();
        // Callers that are found while the exit is withdrawn take the call never to return.
        let mut was_withdrawn = false;
        loop {
            let first_change = forms.changes().len();
            let run = interpret::run(premises, forms, self, id, so_far.clone());
            self.notice_changes(forms);
            self.depend(id, run.dependencies, &forms.changes()[first_change..]);
            let variant = &mut self.nodes[id.0].variant;
            variant.locals = run.locals;
            if !run.have_locals_changed || !run.summary.demands.is_empty() {
                (variant.summary, variant.facts) = (run.summary, run.facts);
                break;
            }
            // What was returned before may be in a form that no longer exists.
            so_far.exit = None;
            was_withdrawn |= variant.summary.exit.take().is_some();
        }
        if was_withdrawn || self.get(id).summary != before {
            let callers = self.nodes[id.0].callers.iter();
            (self.worklist).extend(callers.map(|it| self.nodes[it.0].position));
        }
    }

    /// The functions that have a variant which the next round would plan again.
    #[cfg(test)]
    pub fn stale_functions(&mut self, forms: &Forms) -> BTreeSet<FunctionId> {
        self.notice_changes(forms);
        let stale = self.nodes.iter().filter(|node| node.is_stale);
        stale.map(|node| node.variant.key.function).collect()
    }
}
