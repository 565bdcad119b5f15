//! What a program has to do with code that is not translated.

use super::{RecordId, Type};

#[derive(Debug, Default)]
pub struct Externals {
    /// Indexed by `MemoryOp::External`.
    pub operations: Vec<External>,
    pub entrances: Vec<Entrance>,
    pub globals: Vec<SharedGlobal>,
    /// Starts every symbol that only the library's two halves use. `None` if it has no C half.
    pub prefix: Option<String>,
}

/// Marks an item that untranslated code is involved with, by its index in the C.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Crossing {
    Function(usize),
    /// Takes a function's arguments, and lends Rust the memory that they lead to.
    Measure(usize),
    Global(usize),
}

#[derive(Debug)]
pub struct External {
    pub kind: ExternalKind,
    /// One for each of the first operands, which are the arguments. The others are lengths.
    pub arguments: Vec<Argument>,
    pub result: Type,
}

#[derive(Debug)]
pub enum ExternalKind {
    /// Calls the Rust function with this path.
    Supplied(String),
    /// Calls the function with this index in the C, through the thunk with this name.
    Opaque(usize, String),
    /// `(pointer, bytes)`: makes memory that C owns reachable through counted pointers.
    Lend(Duration),
}

/// How long memory stays lent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Duration {
    OneCall,
    UntilFreed,
}

#[derive(Clone, Debug)]
pub struct Argument {
    pub name: String,
    pub ty: Type,
    /// `None` if it is no pointer.
    pub access: Option<Access>,
}

/// What the callee does with a pointer.
#[derive(Clone, Debug, Default)]
pub struct Access {
    pub written: bool,
    pub many: bool,
    pub nullable: bool,
    /// C may store it or free it.
    pub kept: bool,
    /// C may count on an alignment that only counted memory has.
    pub aligned: bool,
    pub may_copy: bool,
    /// The operand that is its length, in elements.
    pub length: Option<usize>,
    /// The fields of what it points at that the callee sees as boxes.
    pub owned: Vec<OwnedField>,
}

#[derive(Clone, Copy, Debug)]
pub struct OwnedField {
    pub record: RecordId,
    pub index: usize,
    pub many: bool,
}

impl Externals {
    /// Whether C may hold on to a pointer that Rust gives it.
    pub fn keep_pointers(&self) -> bool {
        let arguments = self.operations.iter().flat_map(|it| &it.arguments);
        arguments
            .filter_map(|it| it.access.as_ref())
            .any(|it| it.kept)
    }
}

impl External {
    pub fn access(&self, operand: usize) -> Option<&Access> {
        self.arguments.get(operand)?.access.as_ref()
    }
}

/// A translated function that C calls.
#[derive(Debug)]
pub struct Entrance {
    pub function: usize,
    pub symbols: Vec<String>,
    /// As C passes them, which differs from Mini-C for a signed plain `char`.
    pub parameters: Vec<Type>,
    pub result: Type,
    /// It has no other way to the memory of its arguments, so those may be references.
    pub reaches_only_arguments: bool,
}

#[derive(Debug)]
pub struct SharedGlobal {
    pub global: usize,
    /// Of the variable if Rust defines it, and otherwise of a C function that gives its address.
    pub symbol: String,
    pub is_defined_in_rust: bool,
}
