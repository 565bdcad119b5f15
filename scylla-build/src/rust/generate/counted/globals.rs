//! Gives each counted global that is read or written whole a typed name: `COUNT.set(COUNT.get() + 1)`.

use super::*;

impl Generator<'_> {
    pub fn name_whole_globals(&mut self) {
        let globals = self.names.globals.iter().cloned();
        let globals: BTreeMap<String, &c::Global> = globals.zip(&self.program.globals).collect();
        let mut named: BTreeMap<String, (Vec<Ty>, String)> = BTreeMap::new();
        let mut definitions = Vec::new();
        for (_, user) in self.items.iter_mut().flatten() {
            user.kind.rewrite_code(&mut |expr| {
                let Expr::Method(place, _, access) = expr else {
                    return;
                };
                if matches!(&*access.name, "get" | "set")
                    && let Some((memory, types)) = whole_global(place)
                    && let Some(global) = globals.get(memory)
                {
                    let (own, name) = named.entry(memory.clone()).or_insert_with(|| {
                        let name = self.names.claim_value(&memory.to_uppercase());
                        let kind = ItemKind::Static {
                            name: name.clone(),
                            ty: Ty::Named("counted::Global".into(), types.to_vec()),
                            value: call("counted::Global::new", vec![borrow(path(memory), false)]),
                        };
                        definitions.push((&global.item, item(Visibility::Crate, kind)));
                        (types.to_vec(), name)
                    });
                    if own == types {
                        **place = path(name.as_str());
                    }
                }
            });
        }
        for (origin, definition) in definitions {
            self.define(origin, definition);
        }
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
