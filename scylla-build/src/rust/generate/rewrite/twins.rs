//! Keeps one of the variants of a function that came out as the same Rust.

use super::*;

impl Generator<'_> {
    pub fn merge_twins(&mut self) {
        // Once two callees are one, their callers may be the same too.
        loop {
            let mut survivors = BTreeMap::new();
            for items in &mut self.items {
                remove_twins(items, &mut survivors);
            }
            if survivors.is_empty() {
                return;
            }
            let rename = |name: &mut String| {
                if let Some(survivor) = survivors.get(name) {
                    name.clone_from(survivor);
                }
            };
            self.names.variants.values_mut().for_each(rename);
            for (_, item) in self.items.iter_mut().flatten() {
                item.kind.rewrite_code(&mut |expr| {
                    if let Expr::Call(call) = expr {
                        rename(&mut call.name);
                    }
                });
            }
        }
    }
}

/// Notes the name that stands for each removed one.
fn remove_twins(items: &mut Vec<(Span, Item)>, survivors: &mut BTreeMap<String, String>) {
    let mut variants: BTreeMap<Span, Vec<&Function>> = BTreeMap::new();
    for (span, item) in items.iter() {
        if let (ItemKind::Function(function), Visibility::Crate) = (&item.kind, item.visibility) {
            variants.entry(*span).or_default().push(function);
        }
    }
    for mut functions in variants.into_values() {
        functions.sort_by_key(|function| function.name.len());
        while let [first, ..] = functions[..] {
            let twins = functions.extract_if(.., |other| is_twin(first, other));
            let removed = twins.skip(1).map(|twin| twin.name.clone());
            survivors.extend(removed.map(|name| (name, first.name.clone())));
        }
    }
    items.retain(|(_, item)| match &item.kind {
        ItemKind::Function(function) => !survivors.contains_key(&function.name),
        _ => true,
    });
}

fn is_twin(one: &Function, other: &Function) -> bool {
    one.lifetimes == other.lifetimes
        && one.parameters == other.parameters
        && one.result == other.result
        && one.variables == other.variables
        && one.body == other.body
}
