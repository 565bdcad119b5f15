//! What the halves can tell of where memory is, and so have to agree on.

use std::collections::BTreeSet;
use std::iter::successors;

use super::dossier::Dossier;
use super::sides::Cut;
use super::signature;
use crate::clang::ast::{CType, FunctionRef, GlobalRef};
use crate::clang::survey::{FUNDAMENTAL_ALIGNMENT, Home, Symbol};
use crate::source::FileId;

/// What a caller of the API lends is part of nothing else, and as aligned as it cared to make it.
pub fn is_only_public(dossier: Dossier, function: FunctionRef) -> bool {
    let mut users = dossier.function(function).users.iter();
    users.all(|user| user.function().is_some_and(|it| dossier.is_opaque(it)))
}

/// The alignment that a function in C may count on or look for in the memory that it is given.
pub fn needed_alignment(dossier: Dossier, function: FunctionRef) -> u64 {
    let is_only_public = is_only_public(dossier, function);
    let is_c = |symbol| matches!(symbol, Symbol::Function(it) if dossier.supplied(it).is_none());
    let needed = |&symbol: &Symbol| {
        let surveyed = dossier.surveyed(symbol);
        match surveyed.addresses.assumed_alignment {
            _ if surveyed.home == Home::Nowhere && is_c(symbol) => FUNDAMENTAL_ALIGNMENT,
            ..FUNDAMENTAL_ALIGNMENT if is_only_public => 0,
            ..FUNDAMENTAL_ALIGNMENT if surveyed.addresses.takes_integers => FUNDAMENTAL_ALIGNMENT,
            assumed => assumed,
        }
    };
    let closure = dossier.closure(Symbol::Function(function));
    closure.iter().map(needed).max().unwrap_or(0)
}

/// The constants that have to exist once, because a pointer into one side's copy could be compared
/// with a pointer into the other's. Any other is faster as a copy.
pub fn constants_with_identity(dossier: Dossier, cut: &Cut) -> BTreeSet<GlobalRef> {
    let mut all = cut.rust.union(&cut.c).map(|&it| dossier.surveyed(it));
    if !all.any(|it| it.addresses.tells_apart) || !can_pointers_cross(dossier, cut) {
        return BTreeSet::new();
    }
    let pointed_at = |side: &BTreeSet<Symbol>| -> BTreeSet<Symbol> {
        let each = side.iter().map(|&it| &dossier.surveyed(it).pointed_at);
        each.flatten().copied().collect()
    };
    let (in_rust, in_c) = (pointed_at(&cut.rust), pointed_at(&cut.c));
    let mut constants = BTreeSet::new();
    for &symbol in cut.rust.intersection(&cut.c) {
        let Symbol::Global(global) = symbol else {
            continue;
        };
        let source = &dossier.ast.globals[global];
        let has_identity = in_rust.contains(&symbol) && in_c.contains(&symbol)
            || dossier.surveyed(symbol).addresses.points_at_literal;
        // One that leads to a function pointer cannot cross at all.
        let is_data = || (dossier.closure(symbol).iter()).all(|it| matches!(it, Symbol::Global(_)));
        if source.is_const && dossier.is_defined(symbol) && has_identity && is_data() {
            constants.insert(global);
        }
    }
    constants
}

fn can_pointers_cross(dossier: Dossier, cut: &Cut) -> bool {
    let functions = cut.crossing_functions(dossier).into_iter();
    let mut passed = functions.map(|it| {
        (
            dossier.signature(it).variadic,
            signature::types(dossier, it),
        )
    });
    let mut stored = cut.shared.iter().map(|&it| &dossier.ast.globals[it].ty);
    let mut all = cut.rust.union(&cut.c);
    passed.any(|(is_variadic, mut types)| is_variadic || types.any(|it| dossier.holds_pointer(it)))
        || stored.any(|it| dossier.holds_pointer(it))
        || all.any(|&it| dossier.surveyed(it).addresses.takes_integers)
}

/// For a `static` in a function, the place just after its declaration, unless a macro hides that.
pub fn end_of_declaration(dossier: Dossier, global: GlobalRef) -> Option<(FileId, u32)> {
    let extent = dossier.ast.globals[global].declaration.extent;
    let bytes = &dossier.sources.file(extent.file).bytes;
    let (written, rest) =
        bytes[extent.start as usize..].split_at((extent.end - extent.start) as usize);
    let after = rest.trim_ascii_start().strip_prefix(b";")?;
    (written.contains(&b'=')).then_some((extent.file, (bytes.len() - after.len()) as u32))
}

/// The API has a constant of Rust's own in place of one that exists in C. These public functions
/// could be given that, and compare it with C's.
pub fn comparers_of_public_copy(dossier: Dossier, global: GlobalRef) -> Vec<FunctionRef> {
    if !dossier.ast.api.globals.contains(&global) {
        return Vec::new();
    }
    let whole = &dossier.ast.globals[global].ty;
    let parts = || successors(Some(whole), |it| it.element().filter(|_| it.is_array()));
    let is_given_it = |function| {
        let mut pointees =
            (dossier.signature(function).parameters.iter()).filter_map(CType::element);
        pointees.any(|it| *it == CType::Void || parts().any(|part| part == it))
    };
    let compares = |&symbol: &Symbol| {
        let surveyed = dossier.surveyed(symbol);
        surveyed.addresses.tells_apart && surveyed.pointed_at.contains(&Symbol::Global(global))
    };
    let mut functions = dossier.ast.api.functions.clone();
    functions.retain(|&it| {
        is_given_it(it) && dossier.closure(Symbol::Function(it)).iter().any(compares)
    });
    functions
}
