//! Finds the variants that calls need, and brings their summaries to a fixpoint.

use std::collections::{BTreeMap, BTreeSet};

use super::interpret::{self, Interpretation};
use super::*;
use crate::analysis::Analysis;
use crate::minic::{FunctionId, LocalId, Program};

/// Past this many variants of a function, its calls pass counted pointers, which all fit one.
const MOST_VARIANTS: usize = 96;

pub struct Planner<'a> {
    pub program: &'a Program,
    pub analysis: &'a Analysis,
    pub forms: Forms,
    pub variants: Vec<Variant>,
    pub tags: Tags,
    /// For each function, which locals have their address taken.
    pub addressed: &'a [Vec<bool>],
    by_key: BTreeMap<Key, VariantId>,
    per_function: Vec<usize>,
    callers: Vec<BTreeSet<VariantId>>,
    outdated: BTreeSet<VariantId>,
}

impl<'a> Planner<'a> {
    pub fn new(
        program: &'a Program,
        analysis: &'a Analysis,
        addressed: &'a [Vec<bool>],
        forms: Forms,
    ) -> Self {
        Planner {
            program,
            analysis,
            forms,
            variants: Vec::new(),
            tags: Tags::default(),
            addressed,
            by_key: BTreeMap::new(),
            per_function: vec![0; program.functions.len()],
            callers: Vec::new(),
            outdated: BTreeSet::new(),
        }
    }

    pub fn has_room_for(&self, key: &Key) -> bool {
        key.roots.is_empty()
            || self.count(key.function) < MOST_VARIANTS
            || self.by_key.contains_key(key)
    }

    /// Whether two or more of the function's pointer parameters are compared with something.
    pub fn compares_parameters(&self, function: FunctionId) -> bool {
        let mut compared = 0;
        for index in 0..self.program.function(function).parameter_count as u32 {
            compared += u32::from(
                self.analysis
                    .local(function, LocalId(index))
                    .any(Uses::COMPARED),
            );
        }
        compared > 1
    }

    fn count(&self, function: FunctionId) -> usize {
        self.per_function[function.index()]
    }

    /// In a recursion the summary may be incomplete; `caller` is planned again when it grows.
    pub fn variant(&mut self, key: Key, caller: Option<VariantId>) -> VariantId {
        let id = self.by_key.get(&key).copied().unwrap_or_else(|| {
            let id = VariantId(self.variants.len());
            self.per_function[key.function.index()] += 1;
            self.by_key.insert(key.clone(), id);
            self.callers.push(BTreeSet::new());
            self.variants.push(Variant {
                locals: interpret::initial_forms(self, &key),
                key,
                summary: Summary::default(),
                facts: Facts::default(),
            });
            self.interpret(id);
            id
        });
        self.callers[id.0].extend(caller);
        id
    }

    pub fn settle(&mut self) {
        while let Some(id) = self.outdated.pop_last() {
            self.interpret(id);
        }
    }

    fn interpret(&mut self, id: VariantId) {
        let before = self.variants[id.0].summary.clone();
        if !before.demands.is_empty() {
            return;
        }
        let mut so_far = before.clone();
        // Callers that are found while the exit is withdrawn take the call never to return.
        let mut was_withdrawn = false;
        loop {
            let Interpretation {
                locals,
                summary,
                facts,
                changed_forms,
            } = interpret::run(self, id, so_far.clone());
            let variant = &mut self.variants[id.0];
            variant.locals = locals;
            if !changed_forms || !summary.demands.is_empty() {
                variant.summary = summary;
                variant.facts = facts;
                break;
            }
            // What was returned before may be in a form that no longer exists.
            so_far.exit = None;
            was_withdrawn |= variant.summary.exit.take().is_some();
        }
        if was_withdrawn || self.variants[id.0].summary != before {
            self.outdated.extend(&self.callers[id.0]);
        }
    }
}
