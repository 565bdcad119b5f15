//! Tests of Mini-C by itself.

mod check;
mod constant;
mod equality;
mod nodes;
mod print;

use crate::lower::tests::lowered;
use crate::minic::{Expr, Function, Program, StmtKind};

fn function<'p>(program: &'p Program, name: &str) -> &'p Function {
    let mut functions = program.functions.iter();
    functions.find(|it| it.item.name == name).unwrap()
}

/// The value of the `return` that ends a function.
fn returned<'p>(program: &'p Program, name: &str) -> &'p Expr {
    match &function(program, name).body.last().unwrap().kind {
        StmtKind::Return(Some(value)) => value,
        _ => panic!("`{name}` ends in something else"),
    }
}

/// A place in a file, for nodes that are built by hand.
fn anywhere(program: &Program) -> crate::source::Span {
    program.functions[0].item.span
}

/// A program that has just one function, which does nothing.
fn smallest() -> Program {
    lowered("void f(void) {}")
}
