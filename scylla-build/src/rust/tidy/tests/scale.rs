//! Huge inputs take about linear time. A quadratic pass would make these run for minutes.

use crate::rust::print::print;
use crate::rust::testing::trees::*;
use crate::rust::tidy::tidy_library;
use crate::rust::tree::BinaryOp::{Add, And, Less, Multiply};
use crate::rust::tree::{Expr, Function, ItemKind, Start, Stmt};
use std::thread;

/// Works on a stack as large as the translator's own.
fn lines_of(build: impl FnOnce() -> ItemKind + Send + 'static) -> usize {
    let work = || {
        let mut file = file(vec![item(build())]);
        tidy_library([&mut file]);
        print(&file).lines().count()
    };
    let worker = thread::Builder::new().stack_size(256 << 20).spawn(work);
    worker.unwrap().join().unwrap()
}

/// A function of one parameter.
fn function(body: impl FnOnce(&mut Function, Expr) -> Vec<Stmt>) -> ItemKind {
    let mut function = Function::empty("f", Some(named("u32")));
    let x = Expr::Variable(function.add_parameter("x", named("u32")));
    function.body = block(body(&mut function, x));
    ItemKind::Function(function)
}

#[test]
fn a_large_table() {
    let lines = lines_of(|| ItemKind::Static {
        name: "TABLE".to_owned(),
        ty: array("u8", 190_000),
        value: Expr::Array(vec![int(100, "u8"); 190_000]),
    });
    assert_eq!(lines, 10_002);
}

#[test]
fn a_long_function() {
    let body = |function: &mut Function, x: Expr| {
        let start = || Start::Value(int(0, "u32"));
        let reused = Expr::Variable(function.add_variable("reused", named("u32"), start()));
        let mut statements = Vec::new();
        for round in 0..4000 {
            let fresh = Expr::Variable(function.add_variable("t", named("u32"), start()));
            let step = Stmt::Assign(x.clone(), binary(fresh.clone(), Add, reused.clone()));
            statements.extend([
                Stmt::Assign(reused.clone(), binary(x.clone(), Add, int(round, "u32"))),
                Stmt::Assign(fresh.clone(), call("g", vec![x.clone()])),
                when(binary(fresh, Less, x.clone()), vec![step], None),
            ]);
        }
        [statements, vec![give(x)]].concat()
    };
    assert_eq!(lines_of(move || function(body)), 20_003);
}

#[test]
fn long_expressions() {
    let steps: [fn(Expr, Expr) -> Expr; 6] = [
        |all, x| binary(all, Add, x),
        |all, x| binary(binary(all, Multiply, x), Add, int(1, "u32")),
        |all, x| method(all, "wrapping_add", vec![x]),
        |all, x| method(x, "wrapping_add", vec![all]),
        |all, x| call("g", vec![cast(all, "u32"), x]),
        |all, x| binary(all, And, x),
    ];
    for step in steps {
        let body = move |function: &mut Function, x: Expr| {
            let value = (0..5000).fold(x.clone(), |all, _| step(all, x.clone()));
            let y = Expr::Variable(function.add_variable("y", named("u32"), Start::Unset));
            vec![Stmt::Assign(y.clone(), value), give(binary(y, Add, x))]
        };
        assert!(lines_of(move || function(body)) > 200);
    }
}
