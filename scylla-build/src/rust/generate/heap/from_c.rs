//! How memory that C owns becomes reachable through heap pointers.

use crate::minic::Duration;
use crate::rust::syntax::*;

/// Lends `count` objects of `size` bytes, from an address that is a `usize`.
pub fn lend(duration: Duration, address: Expr, count: Expr, size: u64) -> Expr {
    let name = match duration {
        Duration::OneCall => "ffi::regions::lend",
        Duration::UntilFreed => "ffi::regions::adopt",
    };
    call(name, vec![address, count, usize_literal(size)]).impure()
}

/// In the `ffi` module, the pointer that has this address, a `usize`.
pub fn pointer_from_c(address: Expr) -> Expr {
    call("super::memory::from_address", vec![address])
}

/// In the `ffi` module, a variable that ends what is lent for one call when it is dropped.
pub struct CallFromC(VarId);

impl CallFromC {
    /// Declares it at the end of the function so far.
    pub fn begin(function: &mut Function, name: &str) -> CallFromC {
        let variable = function.add_local(name, named("regions::Lending"));
        let begin = call("regions::Lending::begin", Vec::new());
        function.body.statements.push(declare(variable, begin));
        CallFromC(variable)
    }

    /// An `Option` of how many elements each pointer has, if they can all be slices. Each of
    /// `wanted` is a tuple: the pointer, the size of an element, and whether it is written.
    pub fn lengths_if_apart(&self, wanted: Vec<Expr>) -> Expr {
        method(Expr::Variable(self.0), "apart", vec![Expr::Array(wanted)])
    }
}
