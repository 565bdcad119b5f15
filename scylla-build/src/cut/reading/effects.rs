//! What each function may do with the pointers that it is given: an escape analysis, whose
//! summaries flow from callee to caller.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::BitOr;

use super::flow;
use super::system::{Amount, Gives, Role};
use crate::clang::ast::{FunctionRef, GlobalRef, RecordRef, VariableRef};
use crate::clang::survey::Symbol;
use crate::cut::Dossier;
use crate::library::Ownership;

/// Stands for every greater depth too.
pub const DEEPEST: u8 = 2;

/// Where a pointer may have come from. A depth counts the pointers that were followed to load it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// The position after the last parameter stands for all of `...`.
    Argument(usize, u8),
    /// At depth 0 it is the global's address.
    Global(GlobalRef, u8),
    /// The address of a variable.
    Local(VariableRef),
    /// It was loaded from this field, of any struct.
    Field(RecordRef, usize),
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Effect(u8);

impl Effect {
    pub const NONE: Effect = Effect(0);
    pub const FOLLOWED: Effect = Effect(1);
    pub const WRITTEN: Effect = Effect(1 << 1);
    /// Stored or freed.
    pub const KEPT: Effect = Effect(1 << 2);
    /// It is seen to be passed to `free` or `realloc`.
    pub const FREED: Effect = Effect(1 << 3);
    /// It goes where the reading cannot follow it.
    pub const LOST: Effect = Effect(1 << 4);
    /// It is taken for a pointer to a struct, which may be the one around what it points at.
    pub const ENCLOSED: Effect = Effect(1 << 5);
    /// It is compared with another pointer, or one is subtracted from the other.
    pub const MEASURED: Effect = Effect(1 << 6);
    pub const ANYTHING: Effect = Effect(Self::WRITTEN.0 | Self::KEPT.0 | Self::LOST.0);

    pub fn any(self, of: Effect) -> bool {
        self.0 & of.0 != 0
    }

    fn without(self, other: Effect) -> Effect {
        Effect(self.0 & !other.0)
    }
}

impl BitOr for Effect {
    type Output = Effect;

    fn bitor(self, other: Effect) -> Effect {
        Effect(self.0 | other.0)
    }
}

#[derive(Default, PartialEq)]
pub struct Summary {
    /// Those on arguments include what callees do. Those on globals and fields do not.
    pub effects: BTreeMap<Origin, Effect>,
    pub returned: BTreeSet<Origin>,
    /// The arguments that are lost by the body itself, and not by a callee.
    pub lost_here: BTreeSet<Origin>,
    pub calls_by_pointer: bool,
    /// The variables that are named by code that cannot be read.
    pub obscured: BTreeSet<VariableRef>,
    /// It may end the process or `longjmp`, other than for a fault.
    pub may_leave: bool,
    /// For each origin, the callees that get it, with the position and depth at which they do.
    pub passed: BTreeMap<Origin, BTreeSet<(FunctionRef, usize, u8)>>,
}

#[derive(Default)]
pub struct Effects(BTreeMap<FunctionRef, Summary>);

impl Effects {
    pub fn of(dossier: Dossier) -> Effects {
        let mut effects = Effects::default();
        let mut pending = BTreeSet::new();
        for function in 0..dossier.ast.functions.len() {
            if dossier.readable_body(function).is_some() {
                effects.0.insert(function, Summary::default());
                pending.insert(function);
            }
        }
        let mut callers = BTreeMap::<_, BTreeSet<_>>::new();
        // Callees mostly have the greater numbers.
        while let Some(function) = pending.pop_last() {
            let (summary, callees) = flow::summarise(dossier, &effects, function);
            for callee in callees {
                callers.entry(callee).or_default().insert(function);
            }
            if effects.0[&function] != summary {
                pending.extend(callers.get(&function).into_iter().flatten());
                effects.0.insert(function, summary);
            }
        }
        effects
    }

    pub fn summary(&self, function: FunctionRef) -> Option<&Summary> {
        self.0.get(&function)
    }

    /// What the bodies of these functions do to globals and through fields.
    pub fn within(&self, symbols: &BTreeSet<Symbol>) -> BTreeMap<Origin, Effect> {
        let mut all = BTreeMap::new();
        for symbol in symbols {
            if let Symbol::Function(function) = *symbol
                && let Some(summary) = self.summary(function)
            {
                for (&origin, &effect) in &summary.effects {
                    let known = all.entry(origin).or_insert(effect);
                    *known = *known | effect;
                }
            }
        }
        all
    }

    /// What a call may do to an argument. The manifest has the last word.
    pub fn on(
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
                let effect = summary.effects.get(&Origin::Argument(position, depth));
                effect.copied().unwrap_or_default()
            }
            _ => Effect::ANYTHING,
        }
    }

    /// Where the result of a call may point. Whatever else it may point at has been kept.
    pub fn returned(&self, dossier: Dossier, function: FunctionRef) -> BTreeSet<Origin> {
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
