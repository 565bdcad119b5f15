//! What the `ffi` module has for one library in particular. No other generated code is `unsafe`.
//!
//! Only numbers and `*mut u8` cross, in either direction.

mod entrances;
mod globals;
mod mentions;
mod thunks;

use std::collections::BTreeMap;

use super::literals::number_name;
use super::naming::Names;
use crate::minic::{ExternalKind, Guard, Type};
use crate::plan::Plan;
use crate::rust::syntax::*;
use mentions::Mentions;

pub struct Ffi<'a> {
    /// Starts every symbol that only the library's two halves use.
    pub prefix: &'a str,
    pub items: Vec<Item>,
    pub mentions: Mentions,
    /// By the name that each public function has in Rust.
    pub guards: BTreeMap<String, &'a Guard>,
}

impl<'a> Ffi<'a> {
    pub fn new(prefix: &'a str, items: Vec<Item>, guards: BTreeMap<String, &'a Guard>) -> Self {
        Ffi {
            prefix,
            mentions: Mentions::of(&items),
            items,
            guards,
        }
    }
}

/// `None` if the library has nothing to do with C. Each of `macro_calls` is a public function, and the
/// one that it passes its arguments on to.
pub fn ffi<'a>(
    plan: &Plan<'a>,
    names: &Names,
    macro_calls: &[(String, String)],
) -> Option<Ffi<'a>> {
    let program = plan.program;
    let externals = &program.externals;
    let prefix = externals.prefix.as_deref()?;
    let mut items = Vec::new();
    for external in &externals.operations {
        if let ExternalKind::Opaque(_, name) = &external.kind {
            items.push(thunks::caller(prefix, name, external));
        }
    }
    for global in &externals.globals {
        items.push(globals::address_of(program, global));
    }
    for entrance in &plan.entrances {
        items.extend(entrances::definitions(plan, names, entrance));
    }
    let guards = names.entries.iter().filter_map(|(&id, name)| {
        let guard = externals.guards.get(&program.function(id).item.name)?;
        Some((name.clone(), guard))
    });
    let mut guards = BTreeMap::from_iter(guards);
    for (name, callee) in macro_calls {
        guards.extend(guards.get(callee).map(|&guard| (name.clone(), guard)));
    }
    Some(Ffi::new(prefix, items, guards))
}

fn passed_as(ty: &Type) -> Ty {
    if ty.is_pointer() {
        byte_pointer()
    } else {
        named(number_name(ty))
    }
}

fn returned_as(ty: &Type) -> Option<Ty> {
    (*ty != Type::Void).then(|| passed_as(ty))
}

/// Parameters of these types. Their names are our own, so that none hides what the body needs.
fn parameters(types: impl Iterator<Item = Ty>) -> Vec<Variable> {
    let variable = |(at, ty)| Variable::new(&format!("argument{at}"), ty);
    types.enumerate().map(variable).collect()
}

fn argument(position: usize) -> Expr {
    parameter(position as u32)
}

fn converted(value: Expr, from: &Type, to: &Type) -> Expr {
    match from == to {
        true => value,
        false => cast(value, number_name(to)),
    }
}

fn signed_number(value: i128) -> Expr {
    let magnitude = number(value.unsigned_abs());
    match value < 0 {
        true => unary(UnaryOp::Negate, magnitude),
        false => magnitude,
    }
}

/// A body that declares a C function, does `first`, and then calls it.
fn calling(callee: ForeignFunction, first: Vec<Stmt>, arguments: Vec<Expr>) -> Block {
    let result = unsafely(call(&callee.name, arguments));
    let declaration = item(Visibility::Private, ItemKind::Foreign(vec![callee]));
    let mut statements = vec![Stmt::Item(Box::new(declaration))];
    statements.extend(first);
    valued(statements, result)
}
