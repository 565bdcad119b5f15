//! Abstract interpretation of one variant: it runs on what is known of its pointers instead of on
//! their values.
//!
//! Whatever has no single root is not an error: the interpreter demotes it, carries on as if it had
//! always been so, and the variant is planned again.
//!
//! Each layer knows only those before it. `Premises` never change, a `Demoter` chooses
//! forms, a `Store` tracks pointers and boxes, and the `Interpreter` in `walk` follows the code.
//! The other files are rules that need no more than a `Demoter`.

mod bulk;
mod demoter;
mod external;
mod keys;
mod layout;
mod loans;
mod mistakes;
mod order;
mod paths;
mod premises;
mod splits;
mod store;
mod walk;

pub use bulk::is_multiple;
pub use demoter::Dependencies;
pub use premises::Premises;
pub use walk::run;
