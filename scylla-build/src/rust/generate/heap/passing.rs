//! Gives the heap to each function that turns out to need it.
//!
//! It is always the last argument, so no other can be evaluated while it is borrowed. Until this
//! pass it is only a name, and a public function has a mark that says which heap to open.

use std::collections::{BTreeMap, BTreeSet};

use super::anchors::{HEAP_OF, TIE};
use super::nearby;
use crate::fixpoint::reachable;
use crate::rust::generate::Library;
use crate::rust::generate::ffi::Ffi;
use crate::rust::names::unique;
use crate::rust::syntax::*;

pub const HEAP: &str = "heap";

/// The method that puts a variable in the heap.
pub(super) const LOCAL: &str = "local";

/// The calls that open a heap all start with this, or with a path to it.
const OPENING: &str = "Heap::";

pub fn heap() -> Expr {
    path(HEAP)
}

pub(super) fn heap_ty() -> Ty {
    reference(named("Heap"), true)
}

/// For a function that must take the heap whether it uses it or not.
pub(super) fn heap_parameter() -> Variable {
    Variable::new("given_heap", heap_ty())
}

fn is_opening(statement: &Stmt) -> bool {
    matches!(statement, Stmt::Expr(Expr::Call(call)) if call.name.contains(OPENING))
}

fn declared_heap(function: &Function) -> Option<VarId> {
    let last = function.parameters.last().copied();
    last.filter(|it| {
        matches!(&function.variables[it.0 as usize].ty, Ty::Reference { to, .. }
            if matches!(&**to, Ty::Named(name, _) if name == "Heap"))
    })
}

fn mentions_heap(function: &Function) -> bool {
    let mut found = false;
    (function.body).walk(&mut |expr| found |= matches!(expr, Expr::Path(name) if name == HEAP));
    found
}

/// The `ffi` module names translated functions by their paths.
fn callee_name(call: &Call) -> &str {
    match call.name.strip_prefix("super::") {
        Some(path) => path.rsplit("::").next().unwrap_or(path),
        None => &call.name,
    }
}

pub fn pass_heap(library: &mut Library) {
    let is_linked_with_c = library.ffi.is_some();
    let modules = library
        .modules
        .iter_mut()
        .flat_map(|(_, file)| &mut file.items);
    let in_ffi = library.ffi.iter_mut().flat_map(|ffi| &mut ffi.items);
    let mut items: Vec<_> = modules.chain(in_ffi).collect();
    let takers = takers(&items);
    for item in &mut items {
        item.kind.functions_mut(&mut |function| {
            function.body.rewrite(&mut |expr| match expr {
                Expr::Call(call) if takers.contains(callee_name(call)) => {
                    call.arguments.push(heap())
                }
                _ => {}
            });
            provide(function);
            // C may write or free a block in a call that does not name the heap.
            if !is_linked_with_c {
                nearby::look_up_once(function);
            }
        });
    }
    library.ffi = (library.ffi.take()).map(|it| Ffi::new(it.prefix, it.items, it.guards));
}

/// The functions that gain a parameter.
fn takers(items: &[&mut Item]) -> BTreeSet<String> {
    let (mut callers, mut users) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
    for item in items {
        let ItemKind::Function(function) = &item.kind else {
            continue;
        };
        if function.body.statements.iter().any(is_opening) || declared_heap(function).is_some() {
            continue;
        }
        let name = function.name.as_str();
        users.extend(mentions_heap(function).then_some(name));
        function.body.walk(&mut |expr| {
            if let Expr::Call(call) = expr {
                callers.entry(callee_name(call)).or_default().push(name);
            }
        });
    }
    let all = reachable(users, |it| callers.get(it).into_iter().flatten().copied());
    all.into_iter().map(String::from).collect()
}

/// Makes the name of the heap mean something in a function that uses it.
fn provide(function: &mut Function) {
    let statements = &mut function.body.statements;
    let opening = (statements.iter().position(is_opening)).map(|at| statements.remove(at));
    if opening.as_ref().is_some_and(|it| only_ties(it, function)) {
        return function.body.statements.retain(|it| tied(it).is_none());
    }
    if !mentions_heap(function) {
        // Its argument may be the only use of a parameter.
        if let Some(Stmt::Expr(Expr::Call(mut call))) = opening {
            let argument = call.arguments.pop().filter(|it| it.any(&mut is_variable));
            function
                .body
                .statements
                .splice(..0, argument.map(Stmt::Discard));
        }
        return;
    }
    let names: BTreeSet<_> = function
        .variables
        .iter()
        .map(|it| it.name.clone())
        .collect();
    for variable in function.variables.iter_mut().filter(|it| it.name == HEAP) {
        variable.name = unique(HEAP, |name| names.contains(name));
    }
    let mut first = Vec::new();
    match (opening, declared_heap(function)) {
        (Some(Stmt::Expr(opened)), _) => {
            first.push(declare(
                function.add_local(HEAP, heap_ty()),
                borrow(opened, true),
            ));
        }
        (_, Some(declared)) => function.variables[declared.0 as usize].name = HEAP.into(),
        _ => {
            let added = function.add_local(HEAP, heap_ty());
            function.parameters.push(added);
        }
    }
    // A heap that has just been opened frees its variables itself.
    if first.is_empty() && has_locals(function) {
        let frame = deref(method(heap(), "frame", Vec::new()));
        first.push(declare(
            function.add_local(HEAP, heap_ty()),
            borrow(frame, true),
        ));
    }
    function.body.statements.splice(..0, first);
}

fn tied(statement: &Stmt) -> Option<&Expr> {
    match statement {
        Stmt::Expr(Expr::Call(call)) if call.name == TIE => call.arguments.first(),
        _ => None,
    }
}

/// Whether a function opens the heap of one struct just to tie that to it again. It can then have given
/// the struct no pointer that it did not have, other than to a static.
fn only_ties(opening: &Stmt, function: &Function) -> bool {
    let ties = Vec::from_iter(function.body.statements.iter().filter_map(tied));
    let mut mentions = 0;
    (function.body).walk(&mut |it| mentions += usize::from(*it == heap()));
    matches!(opening, Stmt::Expr(Expr::Call(call)) if matches!(&call.arguments[..], [Expr::Call(it)] if it.name == HEAP_OF))
        && mentions == ties.len()
        && ties
            .first()
            .is_some_and(|first| ties.len() > 1 && ties.iter().all(|it| it == first))
}

fn is_variable(expr: &Expr) -> bool {
    matches!(expr, Expr::Variable(_))
}

fn has_locals(function: &Function) -> bool {
    let mut found = false;
    function.body.walk(&mut |expr| {
        found |= matches!(expr, Expr::Method(on, _, call) if call.name == LOCAL && **on == heap());
    });
    found
}
