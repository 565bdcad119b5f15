//! Gives a function that always panics the result `!`, so that no call needs an `unreachable!()`.

use std::collections::BTreeMap;

use super::each_function;
use crate::rust::tidy::edit::keep;
use crate::rust::tree::{Block, Expr, File, Function, ItemKind, Stmt, Ty, Visibility};

pub fn declare(modules: &mut [(String, File)], ffi_may_name: &dyn Fn(&str) -> bool) {
    // How many mentions of each have no `unreachable!()` after them, and would draw a warning.
    let mut unmarked: BTreeMap<String, isize> = BTreeMap::new();
    for item in modules.iter().flat_map(|(_, file)| &file.items) {
        if let ItemKind::Function(function) = &item.kind
            && item.visibility != Visibility::Public
            && (always_panics(function) && !ffi_may_name(&function.name))
        {
            unmarked.insert(function.name.clone(), 0);
        }
    }
    if unmarked.is_empty() {
        return;
    }
    each_function(modules, &mut |function| {
        let mut count = |name: &String, change| {
            if let Some(count) = unmarked.get_mut(name) {
                *count += change;
            }
        };
        function.body.walk(&mut |expr| match expr {
            Expr::Call(call) => count(&call.name, 1),
            Expr::Path(name) => count(name, 1),
            _ => {}
        });
        (function.body).rewrite_blocks(&mut |block| {
            marked_callee(block).inspect(|name| count(name, -1));
        });
    });
    let diverges = |name: &String| unmarked.get(name) == Some(&0);
    for item in modules.iter_mut().flat_map(|(_, file)| &mut file.items) {
        if let ItemKind::Function(function) = &mut item.kind
            && diverges(&function.name)
        {
            function.result = Some(Ty::Named("!".into(), Vec::new()));
        }
    }
    each_function(modules, &mut |function| {
        function.body.rewrite_blocks(&mut |block| {
            if marked_callee(block).is_some_and(diverges) {
                block.replace_each(|statement, list| {
                    if !is_unreachable(statement) {
                        keep(statement, list);
                    }
                });
            }
        });
    });
}

fn always_panics(function: &Function) -> bool {
    let last = function.body.last_statement();
    let mut panics = function.result.is_none()
        && matches!(
            last,
            Some(Stmt::Expr(last)) if last.stops()
        );
    if panics {
        (function.body).walk(&mut |expr| panics &= !matches!(expr, Expr::Return(_)));
    }
    panics
}

fn is_unreachable(statement: &Stmt) -> bool {
    matches!(statement, Stmt::Expr(Expr::Macro("unreachable", _)))
}

/// The `f` of a block that ends in `f(…); unreachable!();`.
fn marked_callee(block: &Block) -> Option<&String> {
    let mut code = block.statements.iter().rev().filter(|it| it.is_code());
    match (code.next()?, code.next()?) {
        (last, Stmt::Expr(Expr::Call(call))) if is_unreachable(last) => Some(&call.name),
        _ => None,
    }
}
