//! Gives the heap to each function that turns out to need it.
//!
//! It is always the last argument, so no other can be evaluated while it is borrowed. Until this
//! pass it is only a name, and a public function has a mark that says which heap to open.

use std::collections::BTreeSet;

use super::anchors::{HEAP_OF, TIE, open_only_if_there};
use super::demands::{Demand, Takers};
use super::{nearby, pools};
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

pub fn pass_heap(library: &mut Library) {
    let (is_linked_with_c, has_pools) = (library.ffi.is_some(), library.has_pools);
    let modules = library
        .modules
        .iter_mut()
        .flat_map(|(_, file)| &mut file.items);
    let in_ffi = library.ffi.iter_mut().flat_map(|ffi| &mut ffi.items);
    let mut items: Vec<_> = modules.chain(in_ffi).collect();
    let takers = Takers::among(items.iter().filter_map(|item| match &item.kind {
        ItemKind::Function(function) if has_no_heap(function) => Some(function),
        _ => None,
    }));
    let names: BTreeSet<_> = items
        .iter()
        .filter_map(|it| value_name(&it.kind).cloned())
        .collect();
    for item in &mut items {
        item.kind.functions_mut(&mut |function| {
            function.body.rewrite(&mut |expr| match expr {
                Expr::Call(call) if takers.has(call) => call.arguments.push(heap()),
                _ => {}
            });
            let is_used = provide(function, &takers, &names);
            // C may write or free a block in a call that does not name the heap.
            if is_used && !is_linked_with_c {
                nearby::look_up_once(function, &takers, &names);
            }
            if is_used && has_pools {
                pools::write_as_places(function, &takers, &|it| names.contains(it));
            }
        });
    }
    library.ffi = (library.ffi.take()).map(|it| Ffi::new(it.prefix, it.items, it.guards));
}

/// No variable may have it too.
fn value_name(item: &ItemKind) -> Option<&String> {
    match item.plain() {
        ItemKind::Const { name, .. }
        | ItemKind::Static { name, .. }
        | ItemKind::MutableStatic { name, .. } => Some(name),
        ItemKind::Function(function) => Some(&function.name),
        _ => None,
    }
}

fn has_no_heap(function: &Function) -> bool {
    !function.body.statements.iter().any(is_opening) && declared_heap(function).is_none()
}

/// Makes the name of the heap mean something in a function that uses it, and says whether it does.
fn provide(function: &mut Function, takers: &Takers, items: &BTreeSet<String>) -> bool {
    let statements = &mut function.body.statements;
    let opening = (statements.iter().position(is_opening)).map(|at| statements.remove(at));
    if opening.as_ref().is_some_and(|it| only_ties(it, function)) {
        function.body.statements.retain(|it| tied(it).is_none());
        return false;
    }
    let opening = match opening {
        Some(Stmt::Expr(Expr::Call(call))) => Some(call),
        _ => None,
    };
    let Some(demand) = takers.demand_of(&function.body) else {
        // Its argument may be the only use of a parameter.
        let argument = opening.and_then(|mut it| it.arguments.pop());
        let argument = argument.filter(|it| it.any(&mut is_variable));
        (function.body.statements).splice(..0, argument.map(Stmt::Discard));
        return false;
    };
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
        (Some(mut opening), _) => {
            if demand < Demand::Anything {
                open_only_if_there(&mut opening);
            }
            // The heap borrows its lock.
            for argument in &mut opening.arguments {
                let name = unique("lasting", |it| names.contains(it) || items.contains(it));
                let lasting = function.add_local(&name, named("memory::Lasting"));
                let value = std::mem::replace(argument, borrow(Expr::Variable(lasting), false));
                first.push(declare(lasting, value));
            }
            first.push(declare(
                function.add_local(HEAP, heap_ty()),
                borrow(Expr::Call(opening), true),
            ));
        }
        (_, Some(declared)) => function.variables[declared.0 as usize].name = HEAP.into(),
        _ => {
            let ty = reference(named("Heap"), demand != Demand::Reads);
            let added = function.add_local(HEAP, ty);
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
    true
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
