//! What each function may do with the pointers that it is given: a flow-insensitive escape analysis,
//! whose summaries flow from callee to caller until they are stable.

mod body;
mod calls;
mod effect;
mod points_to;

pub use effect::{DEEPEST, Effect, Origin, OriginEffects};

use std::collections::{BTreeMap, BTreeSet};

use super::system::{Amount, Gives, Role};
use crate::clang::ast::{FunctionRef, VariableRef};
use crate::clang::survey::Symbol;
use crate::cut::Dossier;
use crate::library::Ownership;

/// A function that gets a pointer, with the position and the depth at which it does.
pub type Recipient = (FunctionRef, usize, u8);

#[derive(Default, PartialEq)]
pub struct EscapeSummary {
    /// Those on arguments include what callees do. Those on globals and fields do not.
    pub effects: OriginEffects,
    pub returned: BTreeSet<Origin>,
    /// The arguments that are lost by the body itself, and not by a callee.
    pub lost_here: BTreeSet<Origin>,
    pub calls_by_pointer: bool,
    /// The variables that are named by code that cannot be read.
    pub obscured: BTreeSet<VariableRef>,
    /// It may end the process or `longjmp`, other than for a fault.
    pub may_leave: bool,
    /// For each argument, the callees that get it.
    pub passed: BTreeMap<Origin, BTreeSet<Recipient>>,
}

#[derive(Default)]
pub struct Escapes(BTreeMap<FunctionRef, EscapeSummary>);

impl Escapes {
    pub fn of(dossier: Dossier) -> Escapes {
        let mut escapes = Escapes::default();
        let mut pending = BTreeSet::new();
        for function in 0..dossier.ast.functions.len() {
            if dossier.readable_body(function).is_some() {
                escapes.0.insert(function, EscapeSummary::default());
                pending.insert(function);
            }
        }
        let mut callers = BTreeMap::<_, BTreeSet<_>>::new();
        // Callees mostly have the greater numbers.
        while let Some(function) = pending.pop_last() {
            let (summary, callees) = body::summarise(dossier, &escapes, function);
            for callee in callees {
                callers.entry(callee).or_default().insert(function);
            }
            if escapes.0[&function] != summary {
                pending.extend(callers.get(&function).into_iter().flatten());
                escapes.0.insert(function, summary);
            }
        }
        escapes
    }

    pub fn summary(&self, function: FunctionRef) -> Option<&EscapeSummary> {
        self.0.get(&function)
    }

    /// What the bodies of these functions do to globals and through fields.
    pub fn within(&self, symbols: &BTreeSet<Symbol>) -> OriginEffects {
        let mut all = OriginEffects::default();
        for symbol in symbols {
            if let Symbol::Function(function) = *symbol
                && let Some(summary) = self.summary(function)
            {
                for (origin, effect) in summary.effects.iter() {
                    all.add(origin, effect);
                }
            }
        }
        all
    }

    /// Whether a call may end the process in good order, or `longjmp`.
    pub fn may_leave(&self, dossier: Dossier, function: FunctionRef) -> bool {
        (dossier.known(function)).is_some_and(|it| it.gives == Gives::Elsewhere)
            || self.summary(function).is_some_and(|it| it.may_leave)
    }

    /// What a call may do to an argument. The manifest has the last word.
    pub(super) fn on(
        &self,
        dossier: Dossier,
        function: FunctionRef,
        position: usize,
        depth: u8,
    ) -> Effect {
        let mut effect = self.read(dossier, function, position, depth);
        if !(dossier.ast.survey.symbols).contains_key(&Symbol::Function(function)) {
            return effect;
        }
        match dossier
            .parameter(function, position)
            .and_then(|it| it.ownership)
        {
            Some(Ownership::Borrowed) => effect = effect.without(Effect::KEPT | Effect::FREED),
            Some(_) => effect = effect | Effect::KEPT | Effect::LOST,
            None => {}
        }
        match dossier.stated_mutability(function, position) {
            Some(true) if depth == 0 => effect | Effect::WRITTEN,
            Some(false) if depth == 0 => effect.without(Effect::WRITTEN),
            _ => effect,
        }
    }

    fn read(&self, dossier: Dossier, function: FunctionRef, position: usize, depth: u8) -> Effect {
        let signature = dossier.signature(function);
        if dossier.supplied(function).is_some() {
            return match signature.points_at_const.get(position) {
                Some(true) => Effect::FOLLOWED,
                _ => Effect::FOLLOWED | Effect::WRITTEN,
            };
        }
        if let Some(known) = dossier.known(function) {
            return of_role(known.role(position), depth);
        }
        match self.summary(function) {
            Some(summary) if position < signature.parameters.len() || signature.variadic => {
                let position = position.min(signature.parameters.len());
                summary.effects.on(Origin::Argument(position, depth))
            }
            _ => Effect::ANYTHING,
        }
    }

    /// Where the result of a call may point. Whatever else it may point at has been kept.
    pub(super) fn returned(&self, dossier: Dossier, function: FunctionRef) -> BTreeSet<Origin> {
        match (dossier.known(function), self.summary(function)) {
            (Some(known), _) if known.gives == Gives::First => [Origin::Argument(0, 0)].into(),
            (_, Some(summary)) => summary.returned.clone(),
            _ => BTreeSet::new(),
        }
    }
}

fn of_role(role: Role, depth: u8) -> Effect {
    match (role, depth) {
        (Role::Value | Role::Starts, _) => Effect::NONE,
        (Role::Reads(_) | Role::Format | Role::Printed, 0) => Effect::FOLLOWED,
        (Role::Writes(_) | Role::End, 0) => Effect::FOLLOWED | Effect::WRITTEN,
        (Role::Frees, 0) => Effect::ANYTHING | Effect::FREED,
        // The bytes may be those of pointers.
        (Role::Reads(Amount::Bytes(_) | Amount::Items(..) | Amount::Unknown) | Role::Frees, _) => {
            Effect::ANYTHING
        }
        _ => Effect::NONE,
    }
}
