//! What a generated program puts to the test, which depends on where its translation was cut.

use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    PunnedUnion,
    TaggedUnion,
    Float,
    FunctionTable,
    FunctionField,
    Callback,
    SeveralFiles,
    ClashingNames,
    RustCallsC,
    CCallsRust,
    CWritesThroughConst,
    CKeeps,
    CFrees,
    CReturns,
    SharedGlobal,
}

impl Feature {
    pub const ALL: [(Feature, &str); 15] = [
        (Self::PunnedUnion, "unions read through another member"),
        (Self::TaggedUnion, "tagged unions"),
        (Self::Float, "floating point"),
        (Self::FunctionTable, "tables of function pointers"),
        (Self::FunctionField, "function pointers in fields"),
        (Self::Callback, "callbacks with a context"),
        (Self::SeveralFiles, "functions in several files"),
        (Self::ClashingNames, "one name for different things"),
        (Self::RustCallsC, "Rust that calls C"),
        (Self::CCallsRust, "C that calls Rust"),
        (Self::CWritesThroughConst, "C that writes through `const`"),
        (Self::CKeeps, "C that keeps Rust's pointer"),
        (Self::CFrees, "C that frees Rust's pointer"),
        (Self::CReturns, "C that gives Rust a pointer"),
        (Self::SharedGlobal, "globals that both sides use"),
    ];
}

/// All the functions of one name.
#[derive(Clone, Default)]
struct Function {
    files: BTreeSet<usize>,
    is_meant_for_c: bool,
    /// The identifiers in its body.
    mentions: BTreeSet<String>,
    features: BTreeSet<Feature>,
}

#[derive(Clone, Default)]
pub struct Census {
    functions: BTreeMap<String, Function>,
    globals: Vec<String>,
}

impl Census {
    pub fn note(&mut self, feature: Feature, function: &str) {
        let function = self.functions.entry(function.to_owned()).or_default();
        function.features.insert(feature);
    }

    pub fn add_function(&mut self, name: &str, file: usize, is_meant_for_c: bool, body: &str) {
        let function = self.functions.entry(name.to_owned()).or_default();
        function.files.insert(file);
        function.is_meant_for_c |= is_meant_for_c;
        let words = body.split(|it: char| !it.is_alphanumeric() && it != '_');
        function.mentions.extend(words.map(str::to_owned));
    }

    pub fn add_global(&mut self, name: &str) {
        self.globals.push(name.to_owned());
    }

    /// `in_c` are the functions that the translator left in C. What only they contain does not count.
    pub fn features(&self, in_c: &BTreeSet<String>) -> BTreeSet<Feature> {
        let (c, rust): (Vec<_>, Vec<_>) =
            (self.functions.iter()).partition(|it| in_c.contains(it.0));
        let mentions = |side: &[(&String, &Function)], name: &String| {
            side.iter().any(|(_, it)| it.mentions.contains(name))
        };
        let files: BTreeSet<_> = self.functions.values().flat_map(|it| &it.files).collect();
        let is_entered =
            |(name, it): &(&String, &Function)| it.is_meant_for_c && mentions(&rust, name);
        let is_shared = |global| mentions(&c, global) && mentions(&rust, global);
        let found = [
            (Feature::SeveralFiles, files.len() > 1),
            (
                Feature::ClashingNames,
                rust.iter().any(|(_, it)| it.files.len() > 1),
            ),
            (Feature::RustCallsC, c.iter().any(is_entered)),
            (
                Feature::CCallsRust,
                rust.iter().any(|(name, _)| mentions(&c, name)),
            ),
            (Feature::SharedGlobal, self.globals.iter().any(is_shared)),
        ];
        let found = found.into_iter().filter(|it| it.1).map(|it| it.0);
        let noted = rust.iter().flat_map(|(_, it)| it.features.iter().copied());
        found.chain(noted).collect()
    }
}
