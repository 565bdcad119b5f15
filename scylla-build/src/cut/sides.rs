//! Which side each function and global is on, given the functions that have to stay C.

use std::collections::{BTreeMap, BTreeSet};

use super::dossier::Dossier;
use super::report::{self, Kept};
use super::{addresses, signature};
use crate::clang::ast::{CType, FunctionRef, GlobalRef};
use crate::clang::survey::{Home, Roles, Symbol};
use crate::diagnostic::Diagnostic;
use crate::fixpoint::reachable;

/// What earlier rounds had to give up. Each set only grows.
#[derive(Default)]
pub struct Concessions {
    /// Functions that stay C although nobody asked, and why.
    pub unsupported: BTreeMap<FunctionRef, Diagnostic>,
    /// Functions that C cannot call in Rust, so that it keeps its own copy, and why.
    pub copied: BTreeMap<FunctionRef, Diagnostic>,
    /// Public functions in C that get no safe wrapper.
    pub unwrapped: BTreeSet<FunctionRef>,
}

/// The default cuts nothing: all is translated.
#[derive(Default)]
pub struct Cut {
    /// What is translated.
    pub rust: BTreeSet<Symbol>,
    /// What runs as C, system functions included.
    pub c: BTreeSet<Symbol>,
    /// Functions that stay C or are supplied, wherever they are called from.
    pub untranslated: BTreeSet<FunctionRef>,
    /// Rust functions that the library's own C calls.
    pub routed: BTreeSet<FunctionRef>,
    /// Rust functions that any C may call by their own names.
    pub exposed: BTreeSet<FunctionRef>,
    /// The units that the C compiler gets.
    pub units: BTreeSet<usize>,
    pub exported: BTreeSet<GlobalRef>,
    pub shared: BTreeSet<GlobalRef>,
    /// The constants that exist only in C, although Rust uses them too.
    pub identified: BTreeSet<GlobalRef>,
    /// Public functions in C that get no safe wrapper, and so are left to bindgen.
    pub unwrapped: BTreeSet<FunctionRef>,
    pub kept: Vec<Kept>,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Rust,
    C,
}

impl Cut {
    /// May add to `concessions.copied`.
    pub fn new(dossier: Dossier, api: &[FunctionRef], concessions: &mut Concessions) -> Cut {
        let mut cut = Cut::default();
        let mut pending = Vec::new();
        for &function in api.iter().chain(&dossier.ast.survey.exposed) {
            pending.push((Symbol::Function(function), Side::Rust));
        }
        for &global in &dossier.ast.api.globals {
            pending.push((Symbol::Global(global), Side::Rust));
        }
        while let Some((symbol, wanted_by)) = pending.pop() {
            let side = match symbol {
                Symbol::Function(function) => cut.place(dossier, function, wanted_by, concessions),
                Symbol::Global(_) => Some(wanted_by),
            };
            let (side, members) = match side {
                Some(Side::Rust) => (Side::Rust, &mut cut.rust),
                Some(Side::C) => (Side::C, &mut cut.c),
                None => continue,
            };
            if members.insert(symbol) {
                for &used in &dossier.surveyed(symbol).uses {
                    pending.push((used, side));
                }
            }
        }
        let exposed = dossier.ast.survey.exposed.iter().copied();
        cut.exposed = exposed.filter(|&it| !cut.is_only_c(dossier, it)).collect();
        cut.choose_units(dossier);
        cut.share_globals(dossier);
        cut.identified = addresses::constants_with_identity(dossier, &cut);
        let is_unwrapped = |&it: &FunctionRef| {
            cut.is_only_c(dossier, it)
                && (concessions.unwrapped.contains(&it) || !signature::can_wrap(dossier, it))
        };
        cut.unwrapped = api.iter().copied().filter(is_unwrapped).collect();
        cut.kept = report::kept(dossier, &cut, concessions);
        cut
    }

    /// `None` for a supplied function, whose C is never used.
    fn place(
        &mut self,
        dossier: Dossier,
        function: FunctionRef,
        wanted_by: Side,
        concessions: &mut Concessions,
    ) -> Option<Side> {
        if dossier.supplied(function).is_some() {
            self.untranslated.insert(function);
            self.routed
                .extend((wanted_by == Side::C).then_some(function));
            return None;
        }
        if dossier.is_opaque(function) || concessions.unsupported.contains_key(&function) {
            self.untranslated.insert(function);
            return Some(Side::C);
        }
        if wanted_by == Side::Rust || !dossier.is_defined(Symbol::Function(function)) {
            return Some(wanted_by);
        }
        // A function in a header has no body of its own to redirect, and is usually tiny.
        if concessions.copied.contains_key(&function) || dossier.function(function).body.is_none() {
            return Some(Side::C);
        }
        if !self.routed.contains(&function)
            && let Err(reason) = signature::can_enter(dossier, function)
        {
            concessions.copied.insert(function, reason);
            return Some(Side::C);
        }
        self.routed.insert(function);
        Some(Side::Rust)
    }

    /// Whether all is translated, and C calls none of it.
    pub fn is_nothing(&self) -> bool {
        self.untranslated.is_empty() && self.exposed.is_empty()
    }

    pub fn is_only_c(&self, dossier: Dossier, function: FunctionRef) -> bool {
        self.untranslated.contains(&function) && dossier.supplied(function).is_none()
    }

    pub fn entered(&self) -> BTreeSet<FunctionRef> {
        &self.routed | &self.exposed
    }

    /// A unit is compiled whole, so it needs the units of everything that it names.
    fn choose_units(&mut self, dossier: Dossier) {
        let units = &dossier.ast.survey.units;
        let mut from_rust = BTreeSet::new();
        let mut note_from_rust = |symbol| {
            if dossier.surveyed(symbol).home != Home::File {
                from_rust.insert(&dossier.declaration(symbol).name);
            }
        };
        for &function in &self.routed {
            note_from_rust(Symbol::Function(function));
        }
        let mut needed = Vec::new();
        for &symbol in &self.c {
            let is_untranslated =
                matches!(symbol, Symbol::Function(it) if self.untranslated.contains(&it));
            if can_export(dossier, symbol) {
                note_from_rust(symbol);
            } else if dossier.is_defined(symbol) || is_untranslated {
                needed.push(dossier.surveyed(symbol).unit);
            }
        }
        self.units = reachable(needed, |unit| {
            let names = units[unit].uses.iter().filter(|it| !from_rust.contains(it));
            names.flat_map(|name| (0..units.len()).filter(|&it| units[it].defines.contains(name)))
        });
    }

    /// A global that can change exists once.
    fn share_globals(&mut self, dossier: Dossier) {
        for &symbol in &self.c {
            let Symbol::Global(global) = symbol else {
                continue;
            };
            if can_export(dossier, symbol) && !self.units.contains(&dossier.surveyed(symbol).unit) {
                self.exported.insert(global);
            } else if self.rust.contains(&symbol)
                && dossier.is_defined(symbol)
                && !dossier.ast.globals[global].is_const
            {
                self.shared.insert(global);
            }
        }
    }

    /// The functions that are called from the other side, or are C and in the API.
    pub fn crossing_functions(&self, dossier: Dossier) -> BTreeSet<FunctionRef> {
        let mut crossing = self.entered();
        for &function in &self.untranslated {
            if dossier.ast.api.functions.contains(&function)
                || !self
                    .rust_users(dossier, Symbol::Function(function))
                    .is_empty()
            {
                crossing.insert(function);
            }
        }
        crossing
    }

    pub fn roles(&self, dossier: Dossier) -> Roles {
        let mut crossing_records = BTreeSet::new();
        for function in self.crossing_functions(dossier) {
            for ty in signature::types(dossier, function) {
                crossing_records.extend(signature::records(dossier, ty));
            }
        }
        for &global in self.shared.union(&self.identified) {
            crossing_records.extend(signature::records(dossier, &dossier.ast.globals[global].ty));
        }
        Roles {
            crossing_records,
            untranslated: self.untranslated.clone(),
            entered: self.entered(),
            imported: self.shared.clone(),
            identified: self.identified.clone(),
            exported: self.exported.clone(),
        }
    }

    /// The translated functions that name a symbol, directly or through the value of a global.
    pub fn rust_users(&self, dossier: Dossier, used: Symbol) -> BTreeSet<FunctionRef> {
        let users = |used| {
            dossier
                .surveyed(used)
                .users
                .intersection(&self.rust)
                .copied()
        };
        // A function ends the search.
        let through = |user: Symbol| users(user).filter(move |_| user.function().is_none());
        let reached = reachable(users(used), through).into_iter();
        reached.filter_map(Symbol::function).collect()
    }
}

/// Whether Rust can define this global for C: an integer or a table of them.
fn can_export(dossier: Dossier, symbol: Symbol) -> bool {
    let Symbol::Global(global) = symbol else {
        return false;
    };
    let source = &dossier.ast.globals[global];
    let element = match &source.ty {
        CType::Array(element, _) => element,
        other => other,
    };
    let surveyed = dossier.surveyed(symbol);
    matches!(element, CType::Int(_) | CType::Char { .. })
        && !(source.is_const || source.is_thread_local || surveyed.behaviour.asks_for_alignment)
        && surveyed.home == Home::Library
        && surveyed.uses.is_empty()
        && !dossier.is_in_opaque_file(symbol)
}
