//! One `[library.…]` table with its paths resolved: all that the translator is told.

use std::path::PathBuf;

use crate::source::Span;
use crate::type_facts::TypeTable;

pub struct Library {
    pub name: String,
    /// Absolute, without duplicates, in an order that does not depend on the file system.
    pub sources: Vec<PathBuf>,
    /// For clang: the target, include paths, defines and the user's flags.
    pub arguments: Vec<String>,
    /// `None` makes every function with external linkage public.
    pub api: Option<Vec<NamePattern>>,
    pub types: Vec<TypeTable>,
    pub boundary: crate::ffi::Settings,
    /// The keys of the `cfg(…)` tables that hold, in the manifest's order.
    pub conditions: Vec<String>,
    /// Where the table starts in the manifest.
    pub span: Span,
}

/// A name or glob in the manifest that selects C functions.
pub struct NamePattern {
    pub pattern: glob::Pattern,
    pub span: Span,
}
