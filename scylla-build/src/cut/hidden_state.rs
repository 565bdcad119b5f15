//! The state of the C library that translated code cannot share, so that only one side may use each
//! part of it. `lower/c_library` decides on the rest: `errno`, the streams, the locale and `rand`.

use std::collections::BTreeSet;

use super::dossier::Dossier;
use super::problems::Problem;
use super::sides::Cut;
use crate::clang::survey::Symbol;

/// Each part, and the functions and variables that use it.
const STATE: [(&str, &[&str]); 1] = [("the position of `strtok`", &["strtok"])];

pub fn conflicts(dossier: Dossier, cut: &Cut) -> Vec<Problem> {
    let uses = |side: &BTreeSet<Symbol>, names: &[&str]| {
        dossier.calls_system(side, &|it| names.contains(&it))
    };
    let mut problems = Vec::new();
    for &symbol in cut.rust.iter().filter(|&&it| !dossier.is_defined(it)) {
        let name = dossier.declaration(symbol).name.as_str();
        let mut parts = STATE.iter();
        let part = parts.find(|(_, names)| names.contains(&name) && uses(&cut.c, names));
        let Some((part, _)) = part else {
            continue;
        };
        for user in cut.rust_users(dossier, symbol) {
            let message = format!(
                "`{}` uses {part}, which Rust cannot share with the functions that stay C",
                dossier.name(user)
            );
            problems.push(Problem::within(dossier, user, message, None));
        }
    }
    problems
}
