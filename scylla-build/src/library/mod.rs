//! One `[library.…]` table with its paths resolved: all that the translator is told.

mod boundary;
mod signatures;
mod term;

pub use boundary::{Boundary, Extent, FunctionFacts, OnUnsupported, Ownership, PointerFacts};
pub use signatures::{ParameterTable, SignatureTable};
pub use term::{Operator, Term};

use std::path::PathBuf;

use crate::cargo::target;
use crate::source::Span;
use crate::type_facts::TypeTable;

pub struct Library {
    pub name: String,
    /// At least one, without duplicates, in an order that does not depend on the file system.
    pub sources: Vec<Source>,
    /// Rust's triple. `None` is the machine that we run on.
    pub target: Option<String>,
    /// `None` makes every function with external linkage public.
    pub api: Option<Vec<NamePattern>>,
    pub types: Vec<TypeTable>,
    pub signatures: Vec<SignatureTable>,
    /// False if the program does without `std`, whatever its target has.
    pub allows_std: bool,
    pub boundary: Boundary,
    /// The keys of the `cfg(…)` tables that hold, in the manifest's order.
    pub conditions: Vec<String>,
    /// Texts that stand in for the files at these paths, to make libclang take a C compiler's branches.
    pub rewritten: Vec<(String, Vec<u8>)>,
    /// Where the table starts in the manifest.
    pub span: Span,
}

impl Library {
    pub fn clang_arguments(&self, source: &Source) -> Vec<String> {
        let target = target::clang_argument(self.target.as_deref());
        target.into_iter().chain(source.flags.clone()).collect()
    }

    /// The way out of most refusals.
    pub fn how_to_keep_in_c(&self, function: &str) -> String {
        let library = &self.name;
        format!(
            "to keep it in C, add to [library.{library}] in Scylla.toml: opaque = [\"{function}\"]"
        )
    }

    /// For a function that has no body.
    pub fn how_to_provide(&self, name: &str) -> String {
        let library = &self.name;
        format!(
            "add the file that defines `{name}` to `sources`, or list it in `opaque` if you link it yourself;\n\
             to supply it in Rust, add to [library.{library}.functions.{name}] in Scylla.toml: rust = \"crate::{name}\""
        )
    }
}

/// A C file, which means nothing without its flags.
#[derive(Clone, Debug)]
pub struct Source {
    /// Absolute.
    pub path: PathBuf,
    /// Include paths, defines and the user's flags. Each compiler is told the target in its own way.
    pub flags: Vec<String>,
}

/// A name or glob in the manifest that selects C functions.
pub struct NamePattern {
    pub pattern: glob::Pattern,
    pub span: Span,
}
