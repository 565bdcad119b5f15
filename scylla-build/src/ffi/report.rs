//! Tells the user what is still C, and why.

use std::collections::BTreeSet;

use super::cut::{Choices, Cut};
use super::facts::Facts;
use crate::clang::ast::FunctionRef;
use crate::clang::survey::Symbol;
use crate::diagnostic::Diagnostic;

/// A function of the library that runs as C.
#[derive(Clone)]
pub struct Kept {
    pub function: FunctionRef,
    cause: Cause,
}

#[derive(Clone)]
enum Cause {
    Opaque,
    Unsupported(Diagnostic),
    Copied(Diagnostic),
    CopiedFromHeader,
}

impl Kept {
    pub fn why(&self) -> &str {
        match &self.cause {
            Cause::Opaque => "it is opaque",
            Cause::Unsupported(it) | Cause::Copied(it) => &it.message,
            Cause::CopiedFromHeader => {
                "C keeps its own copy, as it is defined in a header or by a macro"
            }
        }
    }

    /// The error that keeping it avoids.
    pub fn diagnostic(&self) -> Option<&Diagnostic> {
        match &self.cause {
            Cause::Unsupported(it) | Cause::Copied(it) => Some(it),
            Cause::Opaque | Cause::CopiedFromHeader => None,
        }
    }
}

pub fn kept(facts: Facts, cut: &Cut, choices: &Choices) -> Vec<Kept> {
    let kept = |symbol: &Symbol| {
        let Symbol::Function(function) = *symbol else {
            return None;
        };
        let cause = match (
            choices.unsupported.get(&function),
            choices.copied.get(&function),
        ) {
            _ if facts.is_opaque(function) => Cause::Opaque,
            (Some(cause), _) => Cause::Unsupported(cause.clone()),
            (_, Some(cause)) => Cause::Copied(cause.clone()),
            _ => Cause::CopiedFromHeader,
        };
        Some(Kept { function, cause })
    };
    let defined = cut.c.iter().filter(|&&it| facts.is_defined(it));
    defined.filter_map(kept).collect()
}

/// The text of the report, and a warning for each function that nobody asked to keep.
pub fn write(facts: Facts, kept: &[Kept]) -> (String, Vec<Diagnostic>) {
    let (mut lines, mut warnings) = (BTreeSet::new(), Vec::new());
    for it in kept {
        let declaration = facts.declaration(Symbol::Function(it.function));
        let name = &declaration.name;
        let file = facts.sources.file(declaration.name_span.file);
        let file = file.path.file_name().unwrap_or_default().display();
        lines.insert(format!("{file}: {name}: {}\n", it.why()));
        if let Some(cause) = it.diagnostic() {
            let outcome = match it.cause {
                Cause::Copied(_) => format!("C keeps its own copy of `{name}`"),
                _ => format!("`{name}` stays in C"),
            };
            let help = cause.help.clone();
            warnings.push(Diagnostic {
                span: cause.span,
                ..Diagnostic::warning(format!("{outcome}: {}", cause.message), help)
            });
        }
    }
    (lines.into_iter().collect(), warnings)
}
