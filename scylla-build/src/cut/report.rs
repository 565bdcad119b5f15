//! Tells the user what is still C, and why.

use std::collections::BTreeSet;

use super::dossier::Dossier;
use super::sides::{Concessions, Cut};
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

    /// For a function that nobody asked to keep.
    pub fn warning(&self, dossier: Dossier) -> Option<Diagnostic> {
        let (cause, name) = (self.diagnostic()?, dossier.name(self.function));
        let outcome = match self.cause {
            Cause::Copied(_) => format!("C keeps its own copy of `{name}`"),
            _ => format!("`{name}` stays in C"),
        };
        Some(Diagnostic {
            span: cause.span,
            ..Diagnostic::warning(format!("{outcome}: {}", cause.message), &cause.help)
        })
    }
}

pub fn kept(dossier: Dossier, cut: &Cut, concessions: &Concessions) -> Vec<Kept> {
    let kept = |symbol: &Symbol| {
        let Symbol::Function(function) = *symbol else {
            return None;
        };
        let cause = match (
            concessions.unsupported.get(&function),
            concessions.copied.get(&function),
        ) {
            _ if dossier.is_opaque(function) => Cause::Opaque,
            (Some(cause), _) => Cause::Unsupported(cause.clone()),
            (_, Some(cause)) => Cause::Copied(cause.clone()),
            _ => Cause::CopiedFromHeader,
        };
        Some(Kept { function, cause })
    };
    let defined = cut.c.iter().filter(|&&it| dossier.is_defined(it));
    defined.filter_map(kept).collect()
}

/// A line for each function, in the order of the files.
pub fn report(dossier: Dossier, kept: &[Kept]) -> String {
    let line = |it: &Kept| {
        let file = dossier.sources.file(dossier.name_span(it.function).file);
        let file = file.path.file_name().unwrap_or_default().display();
        format!("{file}: {}: {}\n", dossier.name(it.function), it.why())
    };
    String::from_iter(kept.iter().map(line).collect::<BTreeSet<_>>())
}
