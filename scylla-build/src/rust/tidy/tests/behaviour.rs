//! Random functions behave the same after tidying, draw no warning, and are as rustfmt wants them.

use crate::rust::print::print;
use crate::rust::testing::random::{self, SUPPORT};
use crate::rust::testing::tools::Scratch;
use crate::rust::testing::trees::{array, call, file, item, named};
use crate::rust::tidy::tidy_library;
use crate::rust::tree::{
    Expr, File, Function, ItemKind, Start, Stmt, StructField, VarId, Visibility,
};
use std::ops::Range;

const SEEDS: Range<u64> = 0..250;

/// The generator's model, spelt out. Operands go through `id`, so it needs no parentheses.
fn naive(mut function: Function) -> Function {
    let mut declarations = Vec::new();
    for (index, variable) in function.variables.iter_mut().enumerate() {
        let id = VarId(index as u32);
        variable.name = format!("v{index}");
        variable.mutable = true;
        if !function.parameters.contains(&id) {
            declarations.push(Stmt::Let {
                variable: id,
                annotated: true,
                value: match &variable.start {
                    Start::Unset => None,
                    Start::Value(value) | Start::Guard(value) => Some(value.clone()),
                },
            });
        }
    }
    function.body.statements.splice(0..0, declarations);
    function.body.rewrite(&mut |expr| {
        if let Expr::Binary(..) | Expr::Cast(..) = expr {
            *expr = call("id", vec![std::mem::replace(expr, Expr::Wildcard)]);
        }
    });
    function
}

fn random_file(prepare: fn(Function) -> Function) -> File {
    let fields = [("a", named("u32")), ("b", array("u32", 4))].map(|(name, ty)| StructField {
        docs: Vec::new(),
        visibility: Visibility::Public,
        name: name.to_owned(),
        ty,
    });
    let mut items = vec![item(ItemKind::Struct {
        name: "Pair".to_owned(),
        fields: fields.into(),
    })];
    for seed in SEEDS {
        let function = prepare(random::function(&format!("f{seed}"), seed));
        items.push(item(ItemKind::Function(function)));
    }
    file(items)
}

fn program(allowed: &str, code: &str) -> Scratch {
    let reports: String = SEEDS.map(|seed| format!("report(f{seed});")).collect();
    Scratch::new(&format!(
        "#![allow({allowed}, arithmetic_overflow)]\n{code}{SUPPORT}fn main() {{ {reports} }}"
    ))
}

fn tidied() -> String {
    let mut file = random_file(|function| function);
    tidy_library([&mut file]);
    print(&file)
}

#[test]
fn tidying_keeps_behaviour_and_draws_no_warning() {
    let reference = program("warnings", &print(&random_file(naive)));
    let tidied = program("non_snake_case", &tidied());
    tidied.compile("2018", &["--emit=metadata"]);
    let (expected, actual) = (reference.execute(), tidied.execute());
    assert_eq!(actual.lines().count(), SEEDS.count());
    for (seed, (expected, actual)) in SEEDS.zip(expected.lines().zip(actual.lines())) {
        assert_eq!(expected, actual, "f{seed}");
    }
}

#[test]
fn rustfmt_changes_nothing() {
    Scratch::new(&tidied()).assert_formatted();
}
