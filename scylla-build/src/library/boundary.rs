//! What the manifest says about functions whose body is not translated, or that C calls.

use super::{NamePattern, Term};
use crate::source::Span;

#[derive(Default)]
pub struct Boundary {
    pub opaque: Vec<NamePattern>,
    pub expose: Vec<NamePattern>,
    pub on_unsupported: OnUnsupported,
    pub functions: Vec<FunctionFacts>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum OnUnsupported {
    #[default]
    Error,
    Opaque,
}

pub struct FunctionFacts {
    pub name: String,
    pub span: Span,
    /// The path of the Rust function that replaces it.
    pub rust: Option<String>,
    /// The user vouches that no caller can break what its C relies on.
    pub safe: bool,
    pub pointers: Vec<PointerFacts>,
}

pub struct PointerFacts {
    pub path: Term,
    pub span: Span,
    pub extent: Option<Extent>,
    pub mutable: Option<bool>,
    pub nullable: bool,
    pub array: bool,
    /// A supplied function may be given a copy of what this points at.
    pub copy: bool,
    pub ownership: Option<Ownership>,
}

pub enum Extent {
    /// In elements.
    Length(Term),
    /// It points into the same memory as this other pointer.
    Within(Term),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ownership {
    /// Used only until the call returns.
    Borrowed,
    /// C may store it or free it.
    Kept,
    /// A field that a supplied function sees as a `Box`.
    Owned,
}

impl Boundary {
    pub fn is_empty(&self) -> bool {
        self.functions.is_empty() && !self.may_meet_c()
    }

    /// Supplying functions in Rust brings no C into the library.
    pub fn may_meet_c(&self) -> bool {
        !self.opaque.is_empty()
            || !self.expose.is_empty()
            || self.on_unsupported != OnUnsupported::Error
    }

    pub fn function(&self, name: &str) -> Option<&FunctionFacts> {
        self.functions.iter().find(|facts| facts.name == name)
    }
}

impl PointerFacts {
    pub fn length(&self) -> Option<&Term> {
        match &self.extent {
            Some(Extent::Length(length)) => Some(length),
            _ => None,
        }
    }
}
