//! Tells the user what is still C, and why.

use std::collections::BTreeSet;

use super::cut::{Choices, Cut};
use super::facts::Facts;
use crate::clang::survey::Symbol;
use crate::diagnostic::Diagnostic;

/// The text of the report, and a warning for each function that nobody asked to keep.
pub fn write(facts: Facts, cut: &Cut, choices: &Choices) -> (String, Vec<Diagnostic>) {
    let (mut lines, mut warnings) = (BTreeSet::new(), Vec::new());
    for &symbol in cut.c.iter().filter(|&&it| facts.is_defined(it)) {
        let Symbol::Function(function) = symbol else {
            continue;
        };
        let name = facts.name(function);
        let cause = match (
            choices.unsupported.get(&function),
            choices.copied.get(&function),
        ) {
            _ if facts.is_opaque(function) => Err("it is opaque"),
            (Some(cause), _) => Ok((format!("`{name}` stays in C"), cause)),
            (_, Some(cause)) => Ok((format!("C keeps its own copy of `{name}`"), cause)),
            _ => Err("C keeps its own copy, as it is defined in a header or by a macro"),
        };
        let file = facts.sources.file(facts.declaration(symbol).name_span.file);
        let file = file.path.file_name().unwrap_or_default().display();
        let why = cause
            .as_ref()
            .map_or_else(|why| *why, |(_, it)| &it.message);
        lines.insert(format!("{file}: {name}: {why}\n"));
        if let Ok((outcome, cause)) = cause {
            let help = cause.help.clone();
            warnings.push(Diagnostic {
                span: cause.span,
                ..Diagnostic::warning(format!("{outcome}: {}", cause.message), help)
            });
        }
    }
    (lines.into_iter().collect(), warnings)
}
