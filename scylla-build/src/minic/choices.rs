//! How a pointer parameter of a public function is passed, where that is not left to its uses.

use crate::source::Span;

/// Each `None` is inferred.
#[derive(Clone, PartialEq)]
pub struct Choice {
    /// Of its table in the manifest, or else of the parameter.
    pub span: Span,
    pub is_owned: Option<bool>,
    pub is_nullable: Option<bool>,
    pub is_slice: Option<bool>,
    pub spelling: Spelling,
}

/// What a caller passes in place of a slice.
#[derive(Clone, PartialEq)]
pub enum Spelling {
    Plain,
    Array(u64),
    /// A slice that stands for the integer parameter of this name too.
    WithLength(String),
    CString,
    /// The whole buffer, and then the parameter of this name.
    WithPosition(String),
    /// One slice of typed arguments stands for all three of these.
    Packed(Packed),
    /// Nothing, for a `va_list`, which starts at the first of those.
    StartOfList,
}

/// The arrays that variable arguments are passed in.
#[derive(Clone, Copy, PartialEq)]
pub enum Packed {
    Words,
    Floats,
    Bytes,
}

impl Packed {
    pub const ALL: [Packed; 3] = [Packed::Words, Packed::Floats, Packed::Bytes];

    pub fn name(self) -> &'static str {
        match self {
            Packed::Words => "words",
            Packed::Floats => "floats",
            Packed::Bytes => "bytes",
        }
    }
}

impl Choice {
    pub fn nothing(span: Span) -> Choice {
        Choice {
            span,
            is_owned: None,
            is_nullable: None,
            is_slice: None,
            spelling: Spelling::Plain,
        }
    }

    pub fn wants_slice(&self) -> Option<bool> {
        (self.is_slice).or((self.spelling != Spelling::Plain).then_some(true))
    }
}
