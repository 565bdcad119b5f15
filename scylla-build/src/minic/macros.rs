//! The macros of the API's headers that are not numbers. No code uses them: they are for callers.

use super::{Item, Literal};

pub struct Macro {
    pub item: Item,
    pub expansion: Expansion,
}

#[derive(Clone)]
pub enum Expansion {
    /// A narrow string, with its terminator.
    Text(Vec<u8>),
    Call(MacroCall),
}

/// One call of a public function, whose arguments mention each parameter once.
#[derive(Clone)]
pub struct MacroCall {
    pub parameters: Vec<String>,
    /// Its name in the C.
    pub callee: String,
    pub arguments: Vec<MacroArgument>,
}

#[derive(Clone)]
pub enum MacroArgument {
    Parameter(usize),
    /// With the text that it is written as. It is not yet converted to the type of its parameter.
    Number(Literal, String),
    /// The same for a string, with its terminator.
    Text(Vec<u8>, String),
    Null,
}
