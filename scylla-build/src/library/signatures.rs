//! What the manifest chooses for the parameters of public functions.

use crate::minic::Choice;
use crate::source::Span;

pub struct SignatureTable {
    pub function: String,
    pub span: Span,
    pub parameters: Vec<ParameterTable>,
}

pub struct ParameterTable {
    pub name: String,
    pub choice: Choice,
    /// The parameter whose buffer it may share, in a second function that works in place.
    pub same_as: Option<String>,
    /// `None` leaves it to be inferred.
    pub has_position: Option<bool>,
}
