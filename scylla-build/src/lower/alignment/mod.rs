//! Memory that asks for more alignment than its type has, which matters only if code sees addresses.

pub mod heap;
pub mod variables;

use crate::minic::*;

/// Whether any pointer becomes an integer.
fn sees_addresses(program: &Program) -> bool {
    let mut found = program.globals.iter().any(|it| it.value.contains_address());
    for function in &program.functions {
        walk_expressions(&function.body, &mut |it| {
            found |= matches!(it.kind, ExprKind::Address(_))
        });
    }
    found
}
