//! Follows a function's statements and expressions, and files facts under each.

mod calls;
mod conditions;
mod expressions;
mod statements;

use std::collections::{BTreeMap, BTreeSet};

use super::Premises;
use super::demoter::{Demoter, Dependencies};
use super::store::Store;
use crate::minic::{Label, LocalId, NodeMap, Stmt};
use crate::plan::variants::Variants;
use crate::plan::{Facts, Forms, LocalForms, Location, State, Summary, Value, VariantId};

pub struct Interpretation {
    pub locals: LocalForms,
    pub have_locals_changed: bool,
    pub summary: Summary,
    pub facts: Facts,
    pub dependencies: Dependencies,
}

struct Interpreter<'a> {
    premises: Premises<'a>,
    store: Store<'a>,
    variants: &'a mut Variants,
    id: VariantId,
    facts: Facts,
    breaks: BTreeMap<Label, Option<State>>,
    continues: BTreeMap<Label, Option<State>>,
    /// Inner loops start from where they last settled, or nesting would cost exponential time.
    loop_heads: NodeMap<Stmt, State>,
    /// The locations whose addresses have become integers.
    shown: BTreeSet<Location>,
    /// Where the pointers that the statement has evaluated so far lead.
    pointed_at: Vec<Location>,
    /// The result of the `realloc` that has just run, and what holds if that is null.
    failed_resize: Option<(LocalId, State)>,
}

/// `so_far` is what earlier runs of the variant have found.
pub fn run(
    premises: Premises,
    forms: &mut Forms,
    variants: &mut Variants,
    id: VariantId,
    so_far: Summary,
) -> Interpretation {
    let mut summary = Summary {
        reliances: so_far.reliances.clone(),
        ..Summary::default()
    };
    let demoter = Demoter::new(premises, forms, variants.get(id).locals.clone());
    let mut interpreter = Interpreter {
        premises,
        store: Store::enter(demoter, so_far),
        variants,
        id,
        facts: Facts::default(),
        breaks: BTreeMap::new(),
        continues: BTreeMap::new(),
        loop_heads: NodeMap::default(),
        shown: BTreeSet::new(),
        pointed_at: Vec::new(),
        failed_resize: None,
    };
    interpreter.block(&premises.function.body);
    interpreter.store.leave(Value::Null);
    let (demoter, refilled) = interpreter.store.finish(&mut summary);
    let decisions = demoter.finish();
    summary.demands = decisions.demands;
    summary.reliances.extend(decisions.reliances);
    Interpretation {
        locals: decisions.locals,
        have_locals_changed: decisions.have_locals_changed,
        summary,
        facts: Facts {
            refilled,
            ..interpreter.facts
        },
        dependencies: decisions.dependencies,
    }
}
