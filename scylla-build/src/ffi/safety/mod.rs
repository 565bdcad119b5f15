//! Which public functions are safe to call, although they reach C.
//!
//! What C counts on is checked on the way in, or kept true by a lock. Where neither can be done,
//! the function is `unsafe`.

mod checks;
mod choices;
mod lent;
mod order;
mod threads;

use std::collections::{BTreeMap, BTreeSet};

use crate::clang::ast::FunctionRef;
use crate::clang::survey::Symbol;
use crate::ffi::cut::Cut;
use crate::ffi::facts::Facts;
use crate::ffi::reading::{Reach, syntax};
use crate::minic::Guard;
use checks::{Checks, Passage};
use choices::{Input, Reliance};
use lent::Overrun;
use order::{Disorder, Order};

#[derive(Default)]
pub struct Safety {
    pub checks: BTreeMap<Passage, Reach>,
    /// For each public function that needs one, by its name.
    pub guards: BTreeMap<String, Guard>,
}

pub fn judge<'a>(facts: Facts<'a>, cut: &'a Cut) -> Safety {
    if cut.units.is_empty() && cut.exposed.is_empty() {
        return Safety::default();
    }
    let mut checks = Checks::new(facts);
    let addressed = syntax::addressed(facts.ast);
    let reliances = choices::reliances(facts, cut, &mut checks, &addressed);
    let public = &facts.ast.api.functions;
    let closures: Vec<_> = public
        .iter()
        .map(|&it| closure(facts, it, &addressed))
        .collect();
    let changing = threads::changing(facts, cut);
    let guarded = threads::guarded(facts, cut, &changing, &closures);
    let order = Order::new(facts, cut, &changing);
    let mut guards = BTreeMap::new();
    for (&function, closure) in public.iter().zip(&closures) {
        let mut duties = Vec::new();
        for position in 0..facts.signature(function).parameters.len() {
            let overrun = lent::overrun((facts, cut), &mut checks, (function, position), closure);
            duties.extend(overrun.map(|it| of_overrun(facts, (function, position), it)));
        }
        if duties.is_empty() {
            duties.extend(
                reliances
                    .get(&function)
                    .map(|&it| of_reliance(facts, function, it)),
            );
        }
        duties.extend(order.disorder(closure).map(|it| of_disorder(facts, it)));
        let state = guarded.intersection(closure).next().copied();
        let obstacle = state.and_then(|_| threads::obstacle(facts, closure));
        if let Some((state, obstacle)) = state.zip(obstacle) {
            let name = &facts.declaration(state).name;
            duties.push(format!(
                "Nothing keeps two threads from racing on `{name}`, as {obstacle}."
            ));
        }
        if facts.is_vouched_for(function) {
            duties.clear();
        }
        let locks = state.is_some() && obstacle.is_none();
        if locks || !duties.is_empty() {
            guards.insert(facts.name(function).to_owned(), Guard { locks, duties });
        }
    }
    Safety {
        checks: checks.into_required(),
        guards,
    }
}

/// All that a call may reach. A function pointer may have been set by an earlier one.
fn closure(
    facts: Facts,
    function: FunctionRef,
    addressed: &BTreeSet<FunctionRef>,
) -> BTreeSet<Symbol> {
    let mut closure = facts.closure(Symbol::Function(function));
    let calls_by_pointer = |symbol: &Symbol| matches!(*symbol, Symbol::Function(it) if facts.effects().summary(it).is_some_and(|it| it.calls_by_pointer));
    if closure.iter().any(calls_by_pointer) {
        for symbol in addressed.iter().map(|&it| Symbol::Function(it)) {
            if facts.ast.survey.symbols.contains_key(&symbol) && !closure.contains(&symbol) {
                closure.extend(facts.closure(symbol));
            }
        }
    }
    closure
}

fn parameter(facts: Facts<'_>, (function, position): Passage) -> &str {
    let declared = facts.function(function).parameters.get(position);
    declared.map_or("...", |it| &it.name)
}

fn of_overrun(facts: Facts, lent: Passage, overrun: Overrun) -> String {
    let name = parameter(facts, lent);
    match overrun {
        Overrun::Through(passage @ (function, _)) => format!(
            "`{name}` must be long enough for `{}`, which is C, and whose `{}` has no known length.",
            facts.name(function),
            parameter(facts, passage)
        ),
        Overrun::Behind(passage @ (function, _)) => format!(
            "`{name}` must be valid for `{}`, which is C and follows the pointers in `{}`.",
            facts.name(function),
            parameter(facts, passage)
        ),
        Overrun::Stored => {
            format!("`{name}` must be long enough for the C that finds it in a global.")
        }
    }
}

fn of_reliance(
    facts: Facts,
    public: FunctionRef,
    Reliance { function, input }: Reliance,
) -> String {
    let named = |it: Passage| match it.0 == public {
        true => format!("`{}`", parameter(facts, it)),
        false => format!(
            "the `{}` of an earlier `{}`",
            parameter(facts, it),
            facts.name(it.0)
        ),
    };
    let input = match input {
        Input::Argument(it) => named(it),
        Input::Content(it, None) => format!("what is in {}", named(it)),
        Input::Content(it, Some((record, index))) => {
            let field = &facts.ast.records[record].fields[index].declaration.name;
            format!("the field `{field}` of {}", named(it))
        }
        Input::Result(supplied) => format!("the result of `{}`", facts.name(supplied)),
    };
    format!(
        "`{}`, which is C, goes as far into memory as {input} says, with no check.",
        facts.name(function)
    )
}

fn of_disorder(facts: Facts, disorder: Disorder) -> String {
    let name = |global: usize| &facts.ast.globals[global].declaration.name;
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
