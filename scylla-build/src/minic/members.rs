//! What a Rust caller can reach in a struct or union, other than through its visible fields.

use super::{Comment, Type};

/// The one field of a union whose members share it.
pub const UNION_STORAGE: &str = "storage";

/// Apart from `parts`, empty for a record that the API does not lead to.
#[derive(Default)]
pub struct Members {
    /// In the C, it holds numbers and nothing else.
    pub are_all_numbers: bool,
    /// Those of a union, bit-fields and what is packed, also from inside anonymous members.
    pub encoded: Vec<Member>,
    /// What lies in its [`UNION_STORAGE`]. These only give names to code that is already right.
    pub parts: Vec<UnionPart>,
}

/// A number or an array of numbers, at any depth of a union's members.
#[derive(Clone)]
pub struct UnionPart {
    /// Those of the members that lead to it, joined by `_`.
    pub name: String,
    pub offset: u64,
    /// Of each number, in bytes.
    pub size: u64,
    pub kind: NumberKind,
    /// Of an array.
    pub length: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum NumberKind {
    Unsigned,
    Signed,
    Float,
}

pub struct Member {
    pub name: String,
    pub comment: Comment,
    /// It holds only numbers, or is a pointer to numbers or to `void`.
    pub ty: Type,
    /// The fields to go through to the one that stores it.
    pub path: Vec<usize>,
    pub encoding: Encoding,
}

#[derive(Clone, Copy)]
pub enum Encoding {
    /// The field has its type.
    Whole,
    /// It starts at this byte of the field, which is an array of unsigned integers or of pointers.
    Bytes(u64),
    /// The field is an unsigned integer, or an array as for `Bytes`.
    Bits {
        start: u64,
        width: u32,
        is_signed: bool,
    },
}
