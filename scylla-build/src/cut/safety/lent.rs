//! Whether C stays inside the memory that a public function is lent.

use std::collections::BTreeSet;
use std::ops::Range;

use super::checks::{Checks, Passage};
use crate::clang::ast::{CType, FunctionRef};
use crate::clang::survey::Symbol;
use crate::cut::reading::{DEEPEST, Effect, Origin};
use crate::cut::{Cut, Dossier};

pub enum Overrun {
    /// Nothing says how far C goes through this parameter.
    Through(Passage),
    /// C follows pointers that it finds behind this one.
    Behind(Passage),
    /// C may follow it after it is stored in a global.
    Stored,
}

struct Search<'a, 'c> {
    dossier: Dossier<'a>,
    cut: &'a Cut,
    checks: &'c mut Checks<'a>,
    found: Option<Overrun>,
}

/// Asks `checks` for those that the parameter at `position` needs.
pub fn overrun<'a>(
    (dossier, cut): (Dossier<'a>, &'a Cut),
    checks: &mut Checks<'a>,
    (public, position): (FunctionRef, usize),
    closure: &BTreeSet<Symbol>,
) -> Option<Overrun> {
    let ty = &dossier.signature(public).parameters[position];
    let mut search = Search {
        dossier,
        cut,
        checks,
        found: None,
    };
    let mut pending: Vec<_> = depths(dossier, ty)
        .map(|depth| (public, position, depth))
        .collect();
    let (mut seen, mut is_stored) = (BTreeSet::new(), false);
    while let Some(next @ (function, position, depth)) = pending.pop() {
        if !seen.insert(next) {
            continue;
        }
        if cut.is_only_c(dossier, function) {
            search.arrive((function, position), depth);
        } else if let Some(summary) = dossier.effects().summary(function) {
            let origin = Origin::Argument(
                position.min(dossier.signature(function).parameters.len()),
                depth,
            );
            let passed = summary.passed.get(&origin).into_iter().flatten();
            pending.extend(passed.map(|&(callee, position, depth)| (callee, position, depth)));
            is_stored |= summary.lost_here.contains(&origin);
        } else {
            is_stored |= dossier.effect(function, position, depth).any(Effect::LOST);
        }
    }
    if is_stored {
        search.arrive_anywhere(closure);
    }
    search.found
}

/// The depths at which a value of this type has pointers. Behind `void *` the caller has only bytes.
fn depths(dossier: Dossier, ty: &CType) -> Range<u8> {
    match ty.element() {
        Some(CType::Void) => 0..1,
        _ => 0..dossier.depth_within(ty, DEEPEST + 1),
    }
}

impl Search<'_, '_> {
    fn arrive(&mut self, passage @ (function, position): Passage, depth: u8) {
        let effect = self.dossier.effect(function, position, depth);
        let is_struct = matches!(
            self.dossier.signature(function).parameters.get(position),
            Some(CType::Record(_))
        );
        if !effect.any(Effect::FOLLOWED | Effect::LOST) {
            return;
        }
        let overrun = match depth > 0 || is_struct {
            true => Overrun::Behind(passage),
            false if self.checks.require(function, position) => return,
            false => Overrun::Through(passage),
        };
        if !self.dossier.is_vouched_for(function) {
            self.found.get_or_insert(overrun);
        }
    }

    /// Translated code has put the pointer where it may come back as any other.
    fn arrive_anywhere(&mut self, closure: &BTreeSet<Symbol>) {
        let (dossier, cut) = (self.dossier, self.cut);
        for &function in &cut.untranslated {
            let symbol = Symbol::Function(function);
            let is_called = |user: &FunctionRef| closure.contains(&Symbol::Function(*user));
            if !cut.is_only_c(dossier, function)
                || !cut.rust_users(dossier, symbol).iter().any(is_called)
            {
                continue;
            }
            for (position, ty) in dossier.signature(function).parameters.iter().enumerate() {
                for depth in depths(dossier, ty) {
                    self.arrive((function, position), depth);
                }
            }
        }
        let is_shared = |it: &Origin| matches!(it, Origin::Global(global, 1..) if cut.shared.contains(global) && dossier.holds_pointer(&dossier.ast.globals[*global].ty));
        if dossier
            .effects()
            .within(&(closure & &cut.c))
            .keys()
            .any(is_shared)
        {
            self.found.get_or_insert(Overrun::Stored);
        }
    }
}
