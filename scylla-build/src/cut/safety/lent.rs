//! Whether C stays inside the memory that a public function is lent. This follows each pointer down
//! the call graph, by the escape summaries, to where it arrives in C.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Passage;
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

struct Search<'a> {
    dossier: Dossier<'a>,
    cut: &'a Cut,
    checked: &'a mut BTreeSet<Passage>,
    found: Option<Overrun>,
}

/// Adds to `checked` the pointers in C that the parameter at `position` may become.
pub fn overrun(
    dossier: Dossier,
    cut: &Cut,
    checked: &mut BTreeSet<Passage>,
    (public, position): (FunctionRef, usize),
    closure: &BTreeSet<Symbol>,
) -> Option<Overrun> {
    let ty = &dossier.signature(public).parameters[position];
    let mut search = Search {
        dossier,
        cut,
        checked,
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
        } else {
            let passed = dossier.passed(function, position).at(depth);
            pending.extend(passed.recipients());
            is_stored |= passed.may_be_lost_here();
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

impl Search<'_> {
    fn arrive(&mut self, passage @ (function, position): Passage, depth: u8) {
        let passed = self.dossier.passed(function, position).at(depth);
        let is_struct = matches!(
            self.dossier.signature(function).parameters.get(position),
            Some(CType::Record(_))
        );
        if !passed.may_be(Effect::FOLLOWED | Effect::LOST) {
            return;
        }
        let overrun = if depth > 0 || is_struct {
            Overrun::Behind(passage)
        } else {
            self.checked.insert(passage);
            if self.dossier.requirement(function, position).is_whole {
                return;
            }
            Overrun::Through(passage)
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
        let is_shared = |(origin, _)| match origin {
            Origin::Global(global, 1..) => {
                cut.shared.contains(&global)
                    && dossier.holds_pointer(&dossier.ast.globals[global].ty)
            }
            _ => false,
        };
        let by_c = dossier.escapes().within(&(closure & &cut.c));
        if by_c.iter().any(is_shared) {
            self.found.get_or_insert(Overrun::Stored);
        }
    }
}
