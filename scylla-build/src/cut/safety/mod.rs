//! Which public functions are safe to call, although they reach C.
//!
//! What C counts on is checked on the way in, or kept true by a lock. Where neither can be done,
//! the function is `unsafe`.

mod choices;
mod lent;
mod order;
mod threads;

use std::collections::{BTreeMap, BTreeSet};

use crate::clang::ast::FunctionRef;
use crate::clang::survey::Symbol;
use crate::cut::{Cut, Dossier};
use crate::minic::Guard;
use choices::{Input, Reliance};
use lent::Overrun;
use order::{Disorder, Order};

/// A function in C, and the position of one of its pointers.
pub type Passage = (FunctionRef, usize);

#[derive(Default)]
pub struct Safety {
    /// Where a pointer's `Requirement` is checked on the way into C, although the manifest states no
    /// length. Only these can be swayed by a caller, so the others cost nothing.
    pub checked: BTreeSet<Passage>,
    /// For each public function that needs one, by its name.
    pub guards: BTreeMap<String, Guard>,
}

pub fn judge(dossier: Dossier, cut: &Cut) -> Safety {
    if cut.units.is_empty() && cut.exposed.is_empty() {
        return Safety::default();
    }
    let mut checked = BTreeSet::new();
    let reliances = choices::reliances(dossier, cut, &mut checked);
    let public = &dossier.ast.api.functions;
    let closures: Vec<_> = public.iter().map(|&it| closure(dossier, it)).collect();
    let changing = threads::changing(dossier, cut);
    let guarded = threads::guarded(dossier, cut, &changing, &closures);
    let order = Order::new(dossier, cut, &changing);
    let mut guards = BTreeMap::new();
    for (&function, closure) in public.iter().zip(&closures) {
        let mut duties = Vec::new();
        for position in 0..dossier.signature(function).parameters.len() {
            let overrun = lent::overrun(dossier, cut, &mut checked, (function, position), closure);
            duties.extend(overrun.map(|it| of_overrun(dossier, (function, position), it)));
        }
        if duties.is_empty() {
            duties.extend(
                reliances
                    .get(&function)
                    .map(|&it| of_reliance(dossier, function, it)),
            );
        }
        duties.extend(order.disorder(closure).map(|it| of_disorder(dossier, it)));
        let state = guarded.intersection(closure).next().copied();
        let obstacle = state.and_then(|_| threads::obstacle(dossier, closure));
        if let Some((state, obstacle)) = state.zip(obstacle) {
            let name = &dossier.declaration(state).name;
            duties.push(format!(
                "Nothing keeps two threads from racing on `{name}`, as {obstacle}."
            ));
        }
        if dossier.is_vouched_for(function) {
            duties.clear();
        }
        let locks = state.is_some() && obstacle.is_none();
        if locks || !duties.is_empty() {
            guards.insert(dossier.name(function).to_owned(), Guard { locks, duties });
        }
    }
    Safety { checked, guards }
}

/// All that a call may reach. A function pointer may have been set by an earlier one.
fn closure(dossier: Dossier, function: FunctionRef) -> BTreeSet<Symbol> {
    let mut closure = dossier.closure(Symbol::Function(function));
    let functions = closure.iter().filter_map(|it| it.function());
    let calls_by_pointer = functions
        .filter_map(|it| dossier.escapes().summary(it))
        .any(|it| it.calls_by_pointer);
    if calls_by_pointer {
        for symbol in dossier.addressed().iter().map(|&it| Symbol::Function(it)) {
            if dossier.ast.survey.symbols.contains_key(&symbol) && !closure.contains(&symbol) {
                closure.extend(dossier.closure(symbol));
            }
        }
    }
    closure
}

fn parameter(dossier: Dossier<'_>, (function, position): Passage) -> &str {
    let declared = dossier.function(function).parameters.get(position);
    declared.map_or("...", |it| &it.name)
}

fn of_overrun(dossier: Dossier, lent: Passage, overrun: Overrun) -> String {
    let name = parameter(dossier, lent);
    match overrun {
        Overrun::Through(passage @ (function, _)) => format!(
            "`{name}` must be long enough for `{}`, which is C, and whose `{}` has no known length.",
            dossier.name(function),
            parameter(dossier, passage)
        ),
        Overrun::Behind(passage @ (function, _)) => format!(
            "`{name}` must be valid for `{}`, which is C and follows the pointers in `{}`.",
            dossier.name(function),
            parameter(dossier, passage)
        ),
        Overrun::Stored => {
            format!("`{name}` must be long enough for the C that finds it in a global.")
        }
    }
}

fn of_reliance(
    dossier: Dossier,
    public: FunctionRef,
    Reliance { function, input }: Reliance,
) -> String {
    let named = |it: Passage| match it.0 == public {
        true => format!("`{}`", parameter(dossier, it)),
        false => format!(
            "the `{}` of an earlier `{}`",
            parameter(dossier, it),
            dossier.name(it.0)
        ),
    };
    let input = match input {
        Input::Argument(it) => named(it),
        Input::Content(it, None) => format!("what is in {}", named(it)),
        Input::Content(it, Some((record, index))) => {
            let field = &dossier.ast.records[record].fields[index].declaration.name;
            format!("the field `{field}` of {}", named(it))
        }
        Input::Result(supplied) => format!("the result of `{}`", dossier.name(supplied)),
    };
    format!(
        "`{}`, which is C, goes as far into memory as {input} says, with no check.",
        dossier.name(function)
    )
}

fn of_disorder(dossier: Dossier, disorder: Disorder) -> String {
    let name = |global: usize| &dossier.ast.globals[global].declaration.name;
    match disorder {
        Disorder::Unset(it) => format!(
            "An earlier call must have set `{}`, which C follows.",
            name(it)
        ),
        Disorder::Dangling(it) => format!(
            "This frees `{}`, so no later call may use that until it is set again.",
            name(it)
        ),
        Disorder::Creeping(it) => format!(
            "Each call moves `{}`, which C takes to be in bounds.",
            name(it)
        ),
    }
}
