//! The public functions that take a lock or are `unsafe`. Each is defined anew in `ffi::api`, and
//! the root exports that in place of the translated one, which callers then cannot name.

use std::collections::BTreeMap;

use super::parent::Parent;
use crate::minic::Guard;
use crate::rust::names::unique;
use crate::rust::support;
use crate::rust::syntax::*;

/// Where the root finds them.
pub const HOME: &str = "ffi::api";

/// The signatures in `modules` are final.
pub fn add(ffi: &mut Parent, guards: &BTreeMap<String, &Guard>, modules: &[(String, File)]) {
    if guards.is_empty() {
        return;
    }
    ffi.add_module(Visibility::Super, "api", &api(guards, modules));
    if guards.values().any(|it| it.locks) {
        ffi.require(Visibility::Private, support::ffi::LOCK);
    }
}

fn api(guards: &BTreeMap<String, &Guard>, modules: &[(String, File)]) -> File {
    let (mut items, mut definitions, mut needs_box) = (Vec::new(), Vec::new(), false);
    let mut is_variadic = false;
    for (module, file) in modules {
        let module = format!("super::super::{module}");
        // A struct that shares a function's name is exported along with it.
        items.push(import(Visibility::Public, &module, &["*"]));
        for translated in &file.items {
            if let ItemKind::Function(function) = &translated.kind
                && let Some(guard) = guards.get(&function.name)
            {
                needs_box |= shows(function, "Box");
                is_variadic |= shows(function, "va_args::VaArg");
                let wrapper = ItemKind::Function(wrapper(&module, function, guard));
                definitions.push(Item {
                    docs: translated.docs.clone(),
                    ..item(Visibility::Public, wrapper)
                });
            }
        }
    }
    if needs_box {
        items.push(item(Visibility::Private, ItemKind::ExternCrate("alloc")));
        items.push(import(Visibility::Private, "self::alloc::boxed", &["Box"]));
    }
    if is_variadic {
        items.push(import(Visibility::Private, "super::super", &["va_args"]));
    }
    items.append(&mut definitions);
    let heading = "The public functions that need a lock, or a promise from their caller.";
    File {
        docs: vec![heading.into()],
        attributes: vec![attribute("allow", &["unused_imports"])],
        ..file_of(items)
    }
}

fn shows(function: &Function, wanted: &str) -> bool {
    let mut found = false;
    let parameters = (function.parameters.iter()).map(|id| &function.variables[id.0 as usize].ty);
    for ty in parameters.chain(&function.result) {
        ty.walk(&mut |part| found |= matches!(part, Ty::Named(name, _) if name == wanted));
    }
    found
}

fn wrapper(module: &str, function: &Function, guard: &Guard) -> Function {
    let arguments = function.parameters.iter().map(|&it| Expr::Variable(it));
    let inner = call(&format!("{module}::{}", function.name), arguments.collect());
    let mut wrapper = Function {
        safety: match &guard.duties[..] {
            [] => Safety::Safe,
            duties => Safety::Unsafe(duties.to_vec()),
        },
        name: function.name.clone(),
        lifetimes: function.lifetimes.clone(),
        parameters: function.parameters.clone(),
        result: function.result.clone(),
        variables: function.variables.clone(),
        body: only(inner),
    };
    (wrapper.variables.iter_mut()).for_each(|it| it.mutable = false);
    if guard.locks {
        let is_taken = |name: &str| function.variables.iter().any(|it| it.name == name);
        let lock = wrapper.add_local(&unique("_lock", is_taken), named("super::lock::Lock"));
        let take = call("super::lock::lock", Vec::new());
        wrapper.body.statements.push(declare(lock, take));
    }
    wrapper
}
