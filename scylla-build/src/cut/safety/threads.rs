//! The state that only one thread at a time may be in.

use std::collections::BTreeSet;

use crate::clang::ast::GlobalRef;
use crate::clang::survey::{Home, Symbol};
use crate::cut::reading::{Effect, Origin, system};
use crate::cut::{Cut, Dossier};

/// The globals that the library can change, or change memory through.
pub fn changing(dossier: Dossier, cut: &Cut) -> BTreeSet<GlobalRef> {
    let symbols = &cut.c | &cut.rust;
    let effects = dossier.escapes().within(&symbols);
    let globals = symbols.iter().filter_map(|&symbol| match symbol {
        Symbol::Global(global) if dossier.is_defined(symbol) => Some(global),
        _ => None,
    });
    let in_initialisers: BTreeSet<_> = (globals.clone())
        .flat_map(|it| &dossier.surveyed(Symbol::Global(it)).uses)
        .collect();
    let changes = |&global: &GlobalRef| {
        let source = &dossier.ast.globals[global];
        let effect = |depth| effects.on(Origin::Global(global, depth));
        let is_assigned =
            effect(0).any(Effect::WRITTEN) || in_initialisers.contains(&Symbol::Global(global));
        !source.is_const && is_assigned
            || dossier.holds_pointer(&source.ty)
                && effect(1).any(Effect::WRITTEN)
                && !effect(1).any(Effect::LOST)
    };
    globals.filter(changes).collect()
}

/// Translated code may race on its own numbers, unless it goes on to call C. `closures` are those
/// of the public functions.
pub fn guarded(
    dossier: Dossier,
    cut: &Cut,
    changing: &BTreeSet<GlobalRef>,
    closures: &[BTreeSet<Symbol>],
) -> BTreeSet<Symbol> {
    let is_c =
        |symbol: &Symbol| matches!(*symbol, Symbol::Function(it) if cut.is_only_c(dossier, it));
    let calling_c = closures.iter().filter(|it| it.iter().any(is_c));
    let near_c: BTreeSet<_> = calling_c.flatten().chain(&cut.c).collect();
    let mut guarded = BTreeSet::new();
    for &global in changing {
        let (source, symbol) = (&dossier.ast.globals[global], Symbol::Global(global));
        if !source.is_thread_local
            && (dossier.holds_pointer(&source.ty) || near_c.contains(&symbol))
        {
            guarded.insert(symbol);
        }
    }
    for &symbol in &cut.c {
        if let Symbol::Function(function) = symbol
            && !dossier.is_defined(symbol)
        {
            let is_unseen = dossier.function(function).home == Home::Nowhere
                && dossier.known(function).is_none();
            guarded
                .extend((is_unseen || system::has_state(dossier.name(function))).then_some(symbol));
        }
    }
    guarded
}

/// Why a function that reaches all this can take no lock.
pub fn obstacle(dossier: Dossier, closure: &BTreeSet<Symbol>) -> Option<&'static str> {
    let mut parts = dossier.library.target.iter().flat_map(|it| it.split('-'));
    if parts.any(|it| it == "none") {
        return Some("the target has no locks");
    }
    let waits =
        dossier.calls_system(closure, &system::waits) || dossier.any_does(closure, &|it| it.spins);
    waits.then_some("a lock would keep out the thread that this waits for")
}
