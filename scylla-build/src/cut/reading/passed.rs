//! The one place that says what a call may do with a pointer that it is passed.

use std::ops::Range;

use super::escape::{DEEPEST, Effect, Origin, Recipient};
use crate::clang::ast::{CType, FunctionRef};
use crate::cut::Dossier;

/// The pointers at some depths of one argument. Depth 0 is the argument itself.
pub struct Passed<'a> {
    dossier: Dossier<'a>,
    function: FunctionRef,
    position: usize,
    depths: Range<u8>,
}

impl<'a> Dossier<'a> {
    /// The pointer that a function is passed at this position.
    pub fn passed(self, function: FunctionRef, position: usize) -> Passed<'a> {
        Passed {
            dossier: self,
            function,
            position,
            depths: 0..1,
        }
    }
}

impl<'a> Passed<'a> {
    /// Those that are loaded by following so many pointers.
    pub fn at(&self, depth: u8) -> Self {
        let depths = depth..depth + 1;
        Self { depths, ..*self }
    }

    /// All that are stored behind the argument, or in it if it is a struct.
    pub fn behind(&self) -> Self {
        let end = |ty| self.dossier.depth_within(ty, DEEPEST + 1);
        let parameters = &self.dossier.signature(self.function).parameters;
        let depths = match parameters.get(self.position) {
            Some(ty @ CType::Record(_)) => 0..end(ty),
            Some(ty) => 1..end(ty),
            None => 1..DEEPEST + 1,
        };
        Self { depths, ..*self }
    }

    /// Whether the call may have one of these effects on one of the pointers.
    pub fn may_be(&self, effects: Effect) -> bool {
        let escapes = self.dossier.escapes();
        let effect = |depth| escapes.on(self.dossier, self.function, self.position, depth);
        self.depths.clone().any(|depth| effect(depth).any(effects))
    }

    /// Whether it may be stored, freed or returned. A stated `ownership` covers the result too.
    pub fn may_outlive_call(&self) -> bool {
        let (dossier, function) = (self.dossier, self.function);
        let stated = dossier.parameter(function, self.position);
        let may_be_returned = || {
            let returned = dossier.escapes().returned(dossier, function);
            dossier.holds_pointer(&dossier.signature(function).result)
                || self.origins().any(|it| returned.contains(&it))
        };
        self.may_be(Effect::KEPT)
            || stated.is_none_or(|it| it.ownership.is_none()) && may_be_returned()
    }

    /// Whether Rust has to lend it mutably. A cast can take `const` away, so that alone proves
    /// nothing of C.
    pub fn is_mutable(&self) -> bool {
        let (dossier, function) = (self.dossier, self.function);
        let declared = dossier.function(function).parameters.get(self.position);
        let stated = dossier.stated_mutability(function, self.position);
        stated.unwrap_or_else(|| {
            !declared.is_some_and(|it| it.points_at_const)
                || dossier.supplied(function).is_none() && self.may_be(Effect::WRITTEN)
        })
    }

    /// Whether it may be lost other than by one of its `recipients`.
    pub fn may_be_lost_here(&self) -> bool {
        match self.dossier.escapes().summary(self.function) {
            Some(summary) => self.origins().any(|it| summary.lost_here.contains(&it)),
            None => self.may_be(Effect::LOST),
        }
    }

    /// The functions that the body passes it on to.
    pub fn recipients(&self) -> impl Iterator<Item = Recipient> {
        let summary = self.dossier.escapes().summary(self.function);
        let passed = (self.origins()).filter_map(move |it| summary?.passed.get(&it));
        passed.flatten().copied()
    }

    fn origins(&self) -> impl Iterator<Item = Origin> {
        let rest = self.dossier.signature(self.function).parameters.len();
        let position = self.position.min(rest);
        (self.depths.clone()).map(move |depth| Origin::Argument(position, depth))
    }
}
