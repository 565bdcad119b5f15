//! The C library keeps state of its own, and translated code has a separate copy of that. So only
//! one side may use each part of it.

use std::collections::BTreeSet;

use super::cut::Cut;
use super::facts::Facts;
use super::problems::Problem;
use crate::clang::ERRNO_FUNCTIONS;
use crate::clang::survey::Symbol;

/// Each part, and the functions and variables that use it.
const STATE: [(&str, &[&str]); 3] = [
    (
        "the buffer of `stdout`",
        &[
            "printf",
            "vprintf",
            "puts",
            "putchar",
            "putchar_unlocked",
            "stdout",
            "__stdoutp",
        ],
    ),
    ("the position of `strtok`", &["strtok"]),
    ("the state of `rand`", &["rand", "srand"]),
];

pub fn conflicts(facts: Facts, cut: &Cut) -> Vec<Problem> {
    let uses = |side: &BTreeSet<Symbol>, names: &[&str]| {
        facts.calls_system(side, &|it| names.contains(&it))
    };
    let mut problems = Vec::new();
    for &symbol in cut.rust.iter().filter(|&&it| !facts.is_defined(it)) {
        let name = facts.declaration(symbol).name.as_str();
        let shares_errno = match ERRNO_FUNCTIONS.contains(&name) {
            true => facts.calls_system(&cut.c, &|_| true),
            false => name.starts_with("strto") && uses(&cut.c, &ERRNO_FUNCTIONS),
        };
        let mut parts = STATE.iter();
        let part = parts.find(|(_, names)| names.contains(&name) && uses(&cut.c, names));
        let Some(part) = part.map(|it| it.0).or(shares_errno.then_some("`errno`")) else {
            continue;
        };
        for user in cut.rust_users(facts, symbol) {
            let message = format!(
                "`{}` uses {part}, which Rust cannot share with the functions that stay C",
                facts.name(user)
            );
            problems.push(Problem::within(facts, user, message, None));
        }
    }
    problems
}
