//! A library's modules, and the items that their names and imports lead to.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, Span};
use quote::quote;
use syn::ext::IdentExt;
use syn::{
    Expr, ExprLit, ForeignItem, Item, ItemForeignMod, ItemMod, Lit, Path, UseTree, Visibility,
};

pub type ModuleId = usize;
/// A module, and a position among its items.
pub type ItemId = (ModuleId, usize);

pub const ROOT: ModuleId = 0;

#[derive(Default)]
pub struct Modules {
    all: Vec<Module>,
    /// By their `mod` items.
    declared: BTreeMap<ItemId, ModuleId>,
}

#[derive(Default)]
struct Module {
    parent: Option<ModuleId>,
    items: Vec<Item>,
    names: BTreeMap<Ident, Vec<(Visibility, Binding)>>,
    /// The path before each `*`.
    globs: Vec<(Visibility, Vec<Ident>)>,
}

enum Binding {
    Defined(ItemId),
    Imported(Vec<Ident>),
}

/// The look-ups that are under way, since imports may form a circle.
type Trail = Vec<(ModuleId, Ident)>;

impl Modules {
    pub fn parse(files: &BTreeMap<String, String>) -> syn::Result<Self> {
        let mut modules = Self::default();
        modules.add(None, items_of("mod.rs", files)?, files)?;
        Ok(modules)
    }

    fn add(
        &mut self,
        parent: Option<ModuleId>,
        items: Vec<Item>,
        files: &BTreeMap<String, String>,
    ) -> syn::Result<ModuleId> {
        let id = self.all.len();
        self.all.push(Module::default());
        let mut module = Module {
            parent,
            ..Module::default()
        };
        for item in items {
            match item {
                Item::ForeignMod(block) => module.items.extend(foreign_functions(&block)?),
                Item::Use(import) => module.import(&import.vis, &import.tree, Vec::new()),
                other => module.items.push(other),
            }
        }
        for (index, item) in module.items.iter_mut().enumerate() {
            if let Item::Mod(child) = item {
                let items = match child.content.take() {
                    Some((_, items)) => items,
                    None => items_of(&file_name(child), files)?,
                };
                let child = self.add(Some(id), items, files)?;
                self.declared.insert((id, index), child);
            }
            if let Some((visibility, name)) = heading(item) {
                let bindings = module.names.entry(name.clone()).or_default();
                bindings.push((visibility.clone(), Binding::Defined((id, index))));
            }
        }
        self.all[id] = module;
        Ok(id)
    }

    pub fn item(&self, (module, index): ItemId) -> &Item {
        &self.all[module].items[index]
    }

    pub fn items(&self) -> impl Iterator<Item = (ModuleId, &Item)> {
        let modules = self.all.iter().enumerate();
        modules.flat_map(|(id, module)| module.items.iter().map(move |item| (id, item)))
    }

    pub fn as_module(&self, id: ItemId) -> Option<ModuleId> {
        self.declared.get(&id).copied()
    }

    /// What another crate can name in a module, in order of name, and a type before its namesake.
    pub fn exports(&self, module: ModuleId) -> Vec<(Ident, ItemId)> {
        let mut exports = Vec::new();
        for name in self.public_names(module, &mut BTreeSet::new()) {
            let mut found = self.look_up(module, &name, None, &mut Trail::new());
            found.retain(|&id| heading(self.item(id)).is_some_and(|(it, _)| is_public(it)));
            found.sort_by_key(|&id| self.is_value(id));
            exports.extend(found.into_iter().map(|id| (name.clone(), id)));
        }
        exports
    }

    /// The type or trait that a path names, if the library defines it.
    pub fn type_at(&self, module: ModuleId, path: &Path) -> Option<ItemId> {
        let path = Vec::from_iter(path.segments.iter().map(|it| it.ident.clone()));
        let found = self.resolve(module, &path, &mut Trail::new());
        found.into_iter().find(|&id| !self.is_value(id))
    }

    fn is_value(&self, id: ItemId) -> bool {
        matches!(
            self.item(id),
            Item::Fn(_) | Item::Const(_) | Item::Static(_)
        )
    }

    fn public_names(&self, id: ModuleId, seen: &mut BTreeSet<ModuleId>) -> BTreeSet<Ident> {
        let module = &self.all[id];
        let mut names = BTreeSet::from_iter(module.names.keys().cloned());
        for (_, path) in module.globs.iter().filter(|(it, _)| is_public(it)) {
            if let Some(source) = self.module_at(id, path)
                && seen.insert(source)
            {
                names.extend(self.public_names(source, seen));
            }
        }
        names
    }

    /// `viewer` is the module that asks, or `None` for another crate.
    fn look_up(
        &self,
        id: ModuleId,
        name: &Ident,
        viewer: Option<ModuleId>,
        trail: &mut Trail,
    ) -> Vec<ItemId> {
        let (module, step, mut found) = (&self.all[id], (id, name.clone()), Vec::new());
        if trail.contains(&step) {
            return found;
        }
        trail.push(step);
        let is_seen = |visibility: &Visibility| match visibility {
            Visibility::Public(_) => true,
            Visibility::Restricted(_) => viewer.is_some(),
            Visibility::Inherited => {
                std::iter::successors(viewer, |&it| self.all[it].parent).any(|it| it == id)
            }
        };
        let bindings = module.names.get(name).into_iter().flatten();
        for (_, binding) in bindings.filter(|(it, _)| is_seen(it)) {
            match binding {
                Binding::Defined(item) => found.push(*item),
                Binding::Imported(path) => found.extend(self.resolve(id, path, trail)),
            }
        }
        for (_, path) in module.globs.iter().filter(|(it, _)| is_seen(it)) {
            let Some(source) = self.module_at(id, path) else {
                continue;
            };
            for item in self.look_up(source, name, Some(id), trail) {
                let hides = |&other: &ItemId| self.is_value(other) == self.is_value(item);
                if !found.iter().any(hides) {
                    found.push(item);
                }
            }
        }
        trail.pop();
        found
    }

    fn resolve(&self, from: ModuleId, path: &[Ident], trail: &mut Trail) -> Vec<ItemId> {
        if let Some((name, before)) = path.split_last()
            && let Some(module) = self.module_at(from, before)
        {
            return self.look_up(module, name, Some(from), trail);
        }
        Vec::new()
    }

    fn module_at(&self, from: ModuleId, path: &[Ident]) -> Option<ModuleId> {
        path.iter().try_fold(from, |module, name| {
            if name == "self" {
                Some(module)
            } else if name == "super" {
                self.all[module].parent
            } else {
                // No module is reached through a glob, and trying each would take exponential time.
                let bindings = || self.all[module].names.get(name).into_iter().flatten();
                let defined = bindings().find_map(|(_, binding)| match binding {
                    Binding::Defined(item) => self.as_module(*item),
                    Binding::Imported(_) => None,
                });
                // An import of that name may lead through the module itself.
                defined.or_else(|| {
                    bindings().find_map(|(_, binding)| match binding {
                        Binding::Defined(_) => None,
                        Binding::Imported(path) => self.module_at(module, path),
                    })
                })
            }
        })
    }
}

impl Module {
    fn import(&mut self, visibility: &Visibility, tree: &UseTree, mut path: Vec<Ident>) {
        let (source, name) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.clone());
                return self.import(visibility, &step.tree, path);
            }
            UseTree::Group(group) => {
                let import = |it| self.import(visibility, it, path.clone());
                return group.items.iter().for_each(import);
            }
            UseTree::Glob(_) => return self.globs.push((visibility.clone(), path)),
            UseTree::Name(it) => (&it.ident, None),
            UseTree::Rename(it) => (&it.ident, Some(&it.rename)),
        };
        path.extend((source != "self").then(|| source.clone()));
        if let Some(name) = name.or(path.last()) {
            let bindings = self.names.entry(name.clone()).or_default();
            bindings.push((visibility.clone(), Binding::Imported(path)));
        }
    }
}

pub fn is_public(visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Public(_))
}

fn heading(item: &Item) -> Option<(&Visibility, &Ident)> {
    Some(match item {
        Item::Const(it) => (&it.vis, &it.ident),
        Item::Enum(it) => (&it.vis, &it.ident),
        Item::Fn(it) => (&it.vis, &it.sig.ident),
        Item::Mod(it) => (&it.vis, &it.ident),
        Item::Static(it) => (&it.vis, &it.ident),
        Item::Struct(it) => (&it.vis, &it.ident),
        Item::Trait(it) => (&it.vis, &it.ident),
        Item::Type(it) => (&it.vis, &it.ident),
        Item::Union(it) => (&it.vis, &it.ident),
        _ => return None,
    })
}

fn items_of(name: &str, files: &BTreeMap<String, String>) -> syn::Result<Vec<Item>> {
    let error = |what| syn::Error::new(Span::call_site(), format!("{name}: {what}"));
    let text = files.get(name).ok_or_else(|| error("missing".into()))?;
    let file = syn::parse_file(text).map_err(|it| error(it.to_string()))?;
    Ok(file.items)
}

/// A library's files share one folder.
fn file_name(module: &ItemMod) -> String {
    let attribute = module.attrs.iter().find(|it| it.path().is_ident("path"));
    let setting = attribute.and_then(|it| it.meta.require_name_value().ok());
    match setting.map(|it| &it.value) {
        Some(Expr::Lit(ExprLit {
            lit: Lit::Str(path),
            ..
        })) => path.value(),
        _ => format!("{}.rs", module.ident.unraw()),
    }
}

/// As the ordinary functions that a caller could not tell them from.
fn foreign_functions(block: &ItemForeignMod) -> syn::Result<Vec<Item>> {
    let mut functions = Vec::new();
    for item in &block.items {
        if let ForeignItem::Fn(function) = item {
            let (visibility, abi, signature) = (&function.vis, &block.abi, &function.sig);
            functions.push(syn::parse2(quote!(#visibility unsafe #abi #signature {}))?);
        }
    }
    Ok(functions)
}
