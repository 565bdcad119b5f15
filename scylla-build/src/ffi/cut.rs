//! Which side each function and global is on, given the functions that have to stay C.

use super::facts::Facts;
use super::signature;
use crate::clang::ast::{CType, FunctionRef, GlobalRef};
use crate::clang::survey::{Home, Roles, Symbol};
use crate::collections::{SortedMap, SortedSet};
use crate::diagnostic::Diagnostic;

/// What earlier attempts have shown. Each set only grows.
#[derive(Default)]
pub struct Choices {
    /// Functions that stay C although nobody asked, and why.
    pub unsupported: SortedMap<FunctionRef, Diagnostic>,
    /// Functions that C cannot call in Rust, so that it keeps its own copy, and why.
    pub copied: SortedMap<FunctionRef, Diagnostic>,
    /// Public functions in C that get no safe wrapper.
    pub unwrapped: SortedSet<FunctionRef>,
}

#[derive(Default)]
pub struct Cut {
    /// What is translated.
    pub rust: SortedSet<Symbol>,
    /// What runs as C, system functions included.
    pub c: SortedSet<Symbol>,
    /// Functions that stay C or are supplied, wherever they are called from.
    pub untranslated: SortedSet<FunctionRef>,
    /// Rust functions that the library's own C calls.
    pub routed: SortedSet<FunctionRef>,
    /// Rust functions that any C may call by their own names.
    pub exposed: SortedSet<FunctionRef>,
    /// The units that the C compiler gets.
    pub units: SortedSet<usize>,
    pub exported: SortedSet<GlobalRef>,
    pub shared: SortedSet<GlobalRef>,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Rust,
    C,
}

impl Cut {
    /// May add to `choices.copied`.
    pub fn new(facts: Facts, api: &[FunctionRef], choices: &mut Choices) -> Cut {
        let mut cut = Cut::default();
        let functions = api.iter().chain(&facts.ast.survey.exposed);
        let globals = facts.ast.api.globals.iter().map(|&it| Symbol::Global(it));
        let roots = functions.map(|&it| Symbol::Function(it)).chain(globals);
        let mut pending: Vec<_> = roots.map(|symbol| (symbol, Side::Rust)).collect();
        while let Some((symbol, wanted_by)) = pending.pop() {
            let side = match symbol {
                Symbol::Function(function) => cut.place(facts, function, wanted_by, choices),
                Symbol::Global(_) => Some(wanted_by),
            };
            let members = match side {
                Some(Side::Rust) => &mut cut.rust,
                Some(Side::C) => &mut cut.c,
                None => continue,
            };
            if members.insert(symbol) {
                let uses = facts.surveyed(symbol).uses.iter();
                pending.extend(uses.filter_map(|&it| Some((it, side?))));
            }
        }
        let exposed = facts.ast.survey.exposed.iter().copied();
        cut.exposed = exposed.filter(|&it| !cut.is_only_c(facts, it)).collect();
        cut.choose_units(facts);
        cut.share_globals(facts);
        cut
    }

    /// `None` for a supplied function, whose C is never used.
    fn place(
        &mut self,
        facts: Facts,
        function: FunctionRef,
        wanted_by: Side,
        choices: &mut Choices,
    ) -> Option<Side> {
        if facts.supplied(function).is_some() {
            self.untranslated.insert(function);
            self.routed
                .extend((wanted_by == Side::C).then_some(function));
            return None;
        }
        if facts.is_opaque(function) || choices.unsupported.contains_key(&function) {
            self.untranslated.insert(function);
            return Some(Side::C);
        }
        if wanted_by == Side::Rust || !facts.is_defined(Symbol::Function(function)) {
            return Some(wanted_by);
        }
        // A function in a header has no body of its own to redirect, and is usually tiny.
        if choices.copied.contains_key(&function) || facts.function(function).body.is_none() {
            return Some(Side::C);
        }
        if !self.routed.contains(&function)
            && let Err(reason) = signature::can_enter(facts, function)
        {
            choices.copied.insert(function, reason);
            return Some(Side::C);
        }
        self.routed.insert(function);
        Some(Side::Rust)
    }

    pub fn is_only_c(&self, facts: Facts, function: FunctionRef) -> bool {
        self.untranslated.contains(&function) && facts.supplied(function).is_none()
    }

    pub fn entered(&self) -> SortedSet<FunctionRef> {
        &self.routed | &self.exposed
    }

    /// A unit is compiled whole, so it needs the units of everything that it names.
    fn choose_units(&mut self, facts: Facts) {
        let units = &facts.ast.survey.units;
        let routed = self.routed.iter().map(|&it| Symbol::Function(it));
        let (tables, needed): (Vec<Symbol>, _) =
            self.c.iter().partition(|&&it| can_export(facts, it));
        let from_rust: SortedSet<_> = routed
            .chain(tables)
            .filter(|&it| facts.surveyed(it).home != Home::File)
            .map(|it| &facts.declaration(it).name)
            .collect();
        let is_here = |&symbol: &Symbol| match symbol {
            Symbol::Function(it) => facts.is_defined(symbol) || self.untranslated.contains(&it),
            Symbol::Global(_) => facts.is_defined(symbol),
        };
        let needed = needed.into_iter().filter(is_here);
        let mut pending: Vec<_> = needed.map(|it| facts.surveyed(it).unit).collect();
        while let Some(unit) = pending.pop() {
            if self.units.insert(unit) {
                for name in units[unit].uses.iter().filter(|it| !from_rust.contains(it)) {
                    pending.extend((0..units.len()).filter(|&it| units[it].defines.contains(name)));
                }
            }
        }
    }

    /// Each side has its own copy of a constant. Anything else exists once.
    fn share_globals(&mut self, facts: Facts) {
        for &symbol in &self.c {
            let Symbol::Global(global) = symbol else {
                continue;
            };
            if can_export(facts, symbol) && !self.units.contains(&facts.surveyed(symbol).unit) {
                self.exported.insert(global);
            } else if self.rust.contains(&symbol)
                && facts.is_defined(symbol)
                && !facts.ast.globals[global].is_const
            {
                self.shared.insert(global);
            }
        }
    }

    pub fn roles(&self, facts: Facts) -> Roles {
        let is_called = |&&function: &&FunctionRef| {
            facts.ast.api.functions.contains(&function)
                || !self
                    .rust_users(facts, Symbol::Function(function))
                    .is_empty()
        };
        let called = self.untranslated.iter().filter(is_called);
        let functions = called.chain(&self.routed).chain(&self.exposed);
        let globals = self.shared.iter().map(|&it| &facts.ast.globals[it].ty);
        let types = functions
            .flat_map(|&it| signature::types(facts, it))
            .chain(globals);
        Roles {
            crossing_records: types.flat_map(|ty| signature::records(facts, ty)).collect(),
            untranslated: self.untranslated.clone(),
            entered: self.entered(),
            imported: self.shared.clone(),
            exported: self.exported.clone(),
        }
    }

    /// The translated functions that name a symbol, directly or through the value of a global.
    pub fn rust_users(&self, facts: Facts, used: Symbol) -> SortedSet<FunctionRef> {
        let (mut users, mut seen, mut pending) = (SortedSet::new(), SortedSet::new(), vec![used]);
        while let Some(used) = pending.pop() {
            for &user in &self.rust {
                match user {
                    _ if !facts.surveyed(user).uses.contains(&used) => {}
                    Symbol::Function(function) => drop(users.insert(function)),
                    Symbol::Global(_) => pending.extend(seen.insert(user).then_some(user)),
                }
            }
        }
        users
    }
}

/// Whether Rust can define this global for C: an integer or a table of them.
fn can_export(facts: Facts, symbol: Symbol) -> bool {
    let Symbol::Global(global) = symbol else {
        return false;
    };
    let source = &facts.ast.globals[global];
    let element = match &source.ty {
        CType::Array(element, _) => element,
        other => other,
    };
    let surveyed = facts.surveyed(symbol);
    matches!(element, CType::Int(_) | CType::Char { .. })
        && !(source.is_const || source.is_thread_local || surveyed.habits.asks_for_alignment)
        && surveyed.home == Home::Library
        && surveyed.uses.is_empty()
        && !facts.is_in_opaque_file(symbol)
}
