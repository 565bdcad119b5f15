//! The items of the output, each filed under the place in the C that it comes from.

use crate::minic as c;
use crate::rust::generate::naming::{Names, Namespaces};
use crate::rust::syntax::*;
use crate::source::Span;

/// What generated code needs beyond `core` and `alloc`.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    pub bytemuck: bool,
    pub std: bool,
    /// The support for what callers lend the heap, or hold of it.
    pub interface: bool,
}

pub struct Output {
    /// For each module, its items and where the C has them.
    modules: Vec<Vec<(Span, Item)>>,
    taken: Namespaces,
    pub needs: Needs,
}

impl Output {
    pub fn new(names: &Names) -> Output {
        Output {
            modules: vec![Vec::new(); names.modules.len()],
            taken: names.taken().clone(),
            needs: Needs::default(),
        }
    }

    /// A name for a function, constant or static that the C does not have.
    pub fn claim_value(&mut self, wanted: &str) -> String {
        self.taken.values.claim(wanted)
    }

    pub fn claim_type(&mut self, wanted: &str) -> String {
        self.taken.types.claim(wanted)
    }

    pub fn define(&mut self, origin: &c::Item, item: Item) {
        self.modules[origin.module.index()].push((origin.span, item));
    }

    pub fn items_mut(&mut self) -> impl Iterator<Item = &mut Item> {
        self.modules.iter_mut().flatten().map(|(_, item)| item)
    }

    /// Every function outside an `impl`, with its module, its place in the C and its visibility.
    pub fn functions_mut(
        &mut self,
    ) -> impl Iterator<Item = ((usize, Span), Visibility, &mut Function)> {
        let modules = self.modules.iter_mut().enumerate();
        modules.flat_map(|(module, items)| {
            items.iter_mut().filter_map(move |(span, item)| {
                let ItemKind::Function(function) = &mut item.kind else {
                    return None;
                };
                Some(((module, *span), item.visibility, function))
            })
        })
    }

    pub fn remove_functions(&mut self, is_removed: impl Fn(&str) -> bool) {
        for items in &mut self.modules {
            items.retain(
                |(_, item)| !matches!(&item.kind, ItemKind::Function(it) if is_removed(&it.name)),
            );
        }
    }

    /// For the function with this name that was defined at `origin`.
    pub fn replace_function(
        &mut self,
        origin: &c::Item,
        name: &str,
        replace: impl FnOnce(Item, Function) -> Item,
    ) {
        let mut items = self.modules[origin.module.index()].iter_mut();
        let found = items.find_map(|(_, item)| match &item.kind {
            ItemKind::Function(it) if it.name == name => Some((it.clone(), item)),
            _ => None,
        });
        if let Some((function, item)) = found {
            *item = replace(item.clone(), function);
        }
    }

    pub fn rewrite_code(&mut self, change: &mut impl FnMut(&mut Expr)) {
        for (_, item) in self.modules.iter_mut().flatten() {
            item.kind.rewrite_code(change);
        }
    }

    /// For each module, its items in the C's order.
    pub fn into_items(self) -> impl Iterator<Item = Vec<Item>> {
        self.modules.into_iter().map(|mut items| {
            items.sort_by_key(|(span, _)| *span);
            items.into_iter().map(|(_, item)| item).collect()
        })
    }
}
