//! Runs one variant on what is known of its pointers instead of on their values.
//!
//! Whatever has no single root is not an error: the interpreter moves it to the counted form,
//! carries on as if it had always been so, and the variant is planned again.

mod calls;
mod choices;
mod composites;
mod control;
mod demotion;
mod external;
mod heap;
mod layout;
mod loans;
mod memory;
mod moves;
mod places;
mod pointers;
mod presence;
mod returns;
mod splits;

pub use memory::is_multiple;

use std::collections::{BTreeMap, BTreeSet};

use super::planner::Planner;
use super::*;
use crate::analysis::{Analysis, Holder};
use crate::minic::*;
use crate::source::Span;

pub struct Interpretation {
    pub locals: LocalForms,
    pub summary: Summary,
    pub facts: Facts,
    pub changed_forms: bool,
}

struct Interpreter<'p, 'a> {
    planner: &'p mut Planner<'a>,
    program: &'a Program,
    analysis: &'a Analysis,
    function: &'a Function,
    addressed: &'a [bool],
    id: VariantId,
    key: Key,
    locals: LocalForms,
    summary: Summary,
    facts: Facts,
    changed_forms: bool,
    /// The locals that became choices in this run, whose state is still that of offsets.
    new_choices: BTreeSet<LocalId>,
    /// The locations whose addresses have become integers.
    shown: BTreeSet<Location>,
    state: State,
    /// After a call that never returns, the rest of its statement is still given facts.
    reached: bool,
    breaks: BTreeMap<Label, Option<State>>,
    continues: BTreeMap<Label, Option<State>>,
    /// Inner loops start from where they last settled, or nesting would cost exponential time.
    loop_heads: NodeMap<Stmt, State>,
    /// The statement being run.
    span: Span,
    /// Where the pointers that it has evaluated so far lead.
    pointed_at: Vec<Location>,
    /// The result of the `realloc` that has just run, and what holds if that is null.
    failed_resize: Option<(LocalId, State)>,
}

/// A pointer variable owns its memory if its address is passed around and it is freed.
pub fn initial_forms(planner: &Planner, key: &Key) -> LocalForms {
    let function = planner.program.function(key.function);
    let mut forms = LocalForms::default();
    for (index, local) in function.locals.iter().enumerate() {
        let id = LocalId(index as u32);
        let holder = Holder::Local(key.function, id);
        if let Some(argument) = key.arguments.get(index) {
            match argument {
                Some(Value::Counted) => forms.slots.insert(id, Form::Counted),
                Some(Value::Either(_)) => forms.slots.insert(id, Form::Choice),
                _ => None,
            };
        } else if planner.addressed[key.function.index()][index]
            && let Some(shape) = forms::owner(planner.program, planner.analysis, &holder, &local.ty)
        {
            forms.slots.insert(id, Form::Owner(shape));
        }
    }
    if key.wanted == Wanted::Counted {
        let reason = Reason::at(
            &function.item,
            "a caller needs the result as a counted pointer",
        );
        forms.counted.insert(Object::Result, reason);
    }
    forms
}

pub fn run(planner: &mut Planner, id: VariantId, so_far: Summary) -> Interpretation {
    let variant = &planner.variants[id.0];
    let function = planner.program.function(variant.key.function);
    let mut interpreter = Interpreter {
        program: planner.program,
        analysis: planner.analysis,
        function,
        addressed: &planner.addressed[variant.key.function.index()],
        id,
        key: variant.key.clone(),
        locals: variant.locals.clone(),
        summary: so_far,
        facts: Facts::default(),
        changed_forms: false,
        new_choices: BTreeSet::new(),
        shown: BTreeSet::new(),
        state: State::default(),
        reached: true,
        breaks: BTreeMap::new(),
        continues: BTreeMap::new(),
        loop_heads: NodeMap::default(),
        span: function.item.span,
        pointed_at: Vec::new(),
        failed_resize: None,
        planner,
    };
    interpreter.enter();
    interpreter.block(&function.body);
    interpreter.leave(Value::Null);
    Interpretation {
        locals: interpreter.locals,
        summary: interpreter.summary,
        facts: interpreter.facts,
        changed_forms: interpreter.changed_forms,
    }
}

impl Interpreter<'_, '_> {
    fn enter(&mut self) {
        self.state.slots = self.key.slots.clone();
        for (index, root) in self.key.roots.iter().enumerate() {
            if root.given {
                self.state.filled.insert(self.key.root(index));
            }
        }
        for (index, argument) in self.key.arguments.clone().into_iter().enumerate() {
            let local = LocalId(index as u32);
            let site = self.local_site(local);
            match argument {
                Some(value) => {
                    self.store(site, value, Chooser::Parameter(self.key.function, local))
                }
                None if site == Site::Counted => {
                    self.make_fields_counted(&self.function.local(local).ty)
                }
                None => {}
            }
        }
    }

    fn outlives_call(&self, location: &Location) -> bool {
        match location.object() {
            Object::Root(index) => !self.key.roots[index].given,
            Object::Result | Object::Global(_) | Object::String(_) => true,
            Object::Local(_) | Object::Block(_) | Object::Argument(_) => false,
        }
    }

    /// Takes the state away, as a jump does.
    fn suspend(&mut self) -> Option<State> {
        let state = std::mem::take(&mut self.state);
        std::mem::take(&mut self.reached).then_some(state)
    }

    fn resume(&mut self, state: Option<State>) {
        self.reached = state.is_some();
        self.state = state.unwrap_or_default();
    }

    /// Lets another path arrive here.
    fn merge(&mut self, mut other: Option<State>) {
        State::merge(&mut other, self.suspend());
        self.resume(other);
    }

    fn snapshot(&self) -> Option<State> {
        self.reached.then(|| self.state.clone())
    }

    fn constant(&self, expr: &Expr) -> Option<i128> {
        constant_value(self.program, expr)
    }
}
