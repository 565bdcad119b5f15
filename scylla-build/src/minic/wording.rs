//! The words of the C that only make its translation easier to read. No meaning depends on them.

use std::collections::BTreeMap;

use crate::source::{FileId, Span};

#[derive(Default)]
pub struct Wording {
    /// What to call the label of the loop or labelled block that has this span.
    pub labels: BTreeMap<Span, String>,
    /// The uses of macros that their function repeats, by where they start.
    pub macro_uses: BTreeMap<(FileId, u32), MacroUse>,
    /// By the name of a public function, and the position of a parameter.
    pub lengths: BTreeMap<(String, usize), StatedLength>,
}

/// How many elements a parameter is said to point at, as an expression of the others.
pub enum StatedLength {
    InManifest(String),
    /// By an array declarator.
    Declared(String),
}

pub struct MacroUse {
    pub span: Span,
    /// The macro's own name, then those of the macros that it is defined with.
    pub names: Vec<String>,
}

impl MacroUse {
    pub fn contains(&self, inner: Span) -> bool {
        let Span { file, start, end } = self.span;
        inner.file == file && (start..end).contains(&inner.start) && inner.end <= end
    }
}

impl Wording {
    /// The use of a macro that a span lies in.
    pub fn macro_use(&self, span: Span) -> Option<&MacroUse> {
        let (_, found) = self
            .macro_uses
            .range(..=(span.file, span.start))
            .next_back()?;
        found.contains(span).then_some(found)
    }
}
