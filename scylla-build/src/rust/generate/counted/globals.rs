//! Gives each counted global that is read or written whole a typed name: `COUNT.set(COUNT.get() + 1)`.

use std::collections::BTreeMap;

use crate::minic as c;
use crate::rust::generate::generator::Output;
use crate::rust::generate::naming::Names;
use crate::rust::syntax::*;

pub fn name_whole_globals(program: &c::Program, names: &Names, output: &mut Output) {
    let mut unnamed: BTreeMap<_, _> = names.globals.iter().zip(&program.globals).collect();
    let mut accessed = Vec::new();
    output.rewrite_code(&mut |expr| {
        if let Some((memory, types)) = accessed_place(expr).and_then(|it| whole_global(it))
            && let Some((memory, global)) = unnamed.remove_entry(memory)
        {
            accessed.push((memory, global, types.to_vec()));
        }
    });
    if accessed.is_empty() {
        return;
    }
    let mut named = BTreeMap::new();
    for (memory, global, types) in accessed {
        let name = output.claim_value(&memory.to_uppercase());
        let kind = ItemKind::Static {
            name: name.clone(),
            ty: Ty::Named("counted::Global".into(), types.clone()),
            value: call("counted::Global::new", vec![borrow(path(memory), false)]),
        };
        output.define(&global.item, item(Visibility::Crate, kind));
        named.insert(memory, (types, name));
    }
    output.rewrite_code(&mut |expr| {
        if let Some(place) = accessed_place(expr)
            && let Some((memory, types)) = whole_global(place)
            && let Some((own, name)) = named.get(memory)
            && own == types
        {
            *place = path(name);
        }
    });
}

/// The place in `place.get()` or `place.set(…)`.
fn accessed_place(expr: &mut Expr) -> Option<&mut Expr> {
    match expr {
        Expr::Method(place, _, access) if matches!(&*access.name, "get" | "set") => Some(place),
        _ => None,
    }
}

/// The name and type in `counted::global::<T>(&name).place()`.
fn whole_global(place: &Expr) -> Option<(&String, &[Ty])> {
    if let Expr::Method(pointer, _, method) = place
        && let Expr::Call(call) = &**pointer
        && (method.name == "place" && call.name == "counted::global")
        && let [Expr::Borrow { place, .. }] = &call.arguments[..]
        && let Expr::Path(name) = &**place
    {
        return Some((name, &call.type_arguments));
    }
    None
}
