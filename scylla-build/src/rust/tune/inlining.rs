//! Insists on inlining where the C asks for it and bounds checks would put LLVM off: for a function
//! with a loop, that a few other loops call.

use std::collections::BTreeMap;

use crate::rust::syntax::*;

/// The code grows by so many copies at most, since such a function calls no other.
const MOST_CALLS: usize = 4;

#[derive(Default)]
struct Calls {
    in_loops: usize,
    elsewhere: usize,
}

pub fn insist(modules: &mut [(String, File)]) {
    let mut calls = BTreeMap::new();
    let items = || modules.iter().flat_map(|(_, file)| &file.items);
    for item in items() {
        if let ItemKind::Function(function) = &item.kind {
            calls.insert(function.name.clone(), Calls::default());
        }
    }
    for item in items() {
        item.kind.functions(&mut |function| {
            (function.body).operands(&mut |expr| count(expr, false, &mut calls));
        });
    }
    let hint = attribute("inline", &[]);
    for item in modules.iter_mut().flat_map(|(_, file)| &mut file.items) {
        if let ItemKind::Function(function) = &item.kind
            && let Some(found) = item.attributes.iter_mut().find(|it| **it == hint)
            && item.visibility != Visibility::Public
            && is_worthwhile(function, &calls)
        {
            *found = attribute("inline", &["always"]);
        }
    }
}

fn count(expr: &Expr, is_in_loop: bool, calls: &mut BTreeMap<String, Calls>) {
    if let Expr::Call(call) = expr
        && let Some(calls) = calls.get_mut(&call.name)
    {
        match is_in_loop {
            true => calls.in_loops += 1,
            false => calls.elsewhere += 1,
        }
    }
    let is_in_loop = is_in_loop || expr.is_loop();
    expr.operands(&mut |operand| count(operand, is_in_loop, calls));
    expr.blocks(&mut |block| block.operands(&mut |inner| count(inner, is_in_loop, calls)));
}

/// A call costs most where the callee may return before its loop has done much.
fn is_worthwhile(function: &Function, calls: &BTreeMap<String, Calls>) -> bool {
    let (mut leaves_early, mut is_leaf) = (false, true);
    function.body.walk(&mut |expr| match expr {
        Expr::Call(call) => is_leaf &= !calls.contains_key(&call.name),
        _ if expr.is_loop() && !leaves_early => {
            leaves_early = expr.any(&mut |it| matches!(it, Expr::Return(_)));
        }
        _ => {}
    });
    // In a debug build, each copy has its own part of the stack.
    let has_array = (function.variables.iter()).any(|it| matches!(it.ty, Ty::Array(..)));
    let is_hot = matches!(
        calls[&function.name],
        Calls {
            in_loops: 1..=MOST_CALLS,
            elsewhere: 0
        }
    );
    is_hot && leaves_early && is_leaf && !has_array
}
