//! What a user states about a struct, in an annotation or in the manifest.

use crate::source::Span;

#[derive(Clone, PartialEq)]
pub enum TypeFact {
    /// A tag and a union, which become an enum.
    Adt,
    /// One more variant of that enum, without a payload.
    EmptyVariant(String),
    Tuple,
    /// A pointer and a count of elements, which a Rust caller sees as a slice.
    Slice,
    /// Its pointer fields own what they point at.
    Box,
    Default,
    /// What its pointers point at borrows for a lifetime of its own.
    Container,
    /// The C never writes through the pointers that a Rust caller puts in it.
    ReadOnly,
}

pub const EMPTY_VARIANT: &str = "scylla_empty_variant";

/// The facts that take no argument, each with its manifest key and its annotation.
pub const FLAGS: [(TypeFact, &str, &str); 7] = [
    (TypeFact::Adt, "adt", "scylla_adt"),
    (TypeFact::Tuple, "tuple", "scylla_tuple"),
    (TypeFact::Slice, "slice", "scylla_slice"),
    (TypeFact::Box, "box", "scylla_box"),
    (TypeFact::Default, "default", "scylla_default"),
    (
        TypeFact::Container,
        "container-type",
        "scylla_container_type",
    ),
    (TypeFact::ReadOnly, "read-only", "scylla_read_only"),
];

#[derive(Clone)]
pub struct Stated {
    pub fact: TypeFact,
    pub span: Span,
}

/// One `[library.….types.NAME]` table.
pub struct TypeTable {
    /// A struct's tag, or a typedef of it.
    pub name: String,
    pub span: Span,
    pub facts: Vec<Stated>,
}
