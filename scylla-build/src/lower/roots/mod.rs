//! Where lowering starts: the API, and what the code that stays in C uses.

pub mod api;
pub mod documentation;
pub mod fields;
pub mod for_c;
pub mod function_values;
mod members;
mod variable_arguments;
