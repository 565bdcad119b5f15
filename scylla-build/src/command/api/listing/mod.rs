//! Lists what a library's Rust lets a caller name, one fact a line.
//!
//! It reads only the text, so it holds for translated code, support code and bindings alike. The
//! snapshots of `tests/tests/interface` include this folder, so it uses nothing from outside.

mod lines;
mod modules;

use std::collections::BTreeMap;

use syn::{Item, ItemImpl, Type};

use modules::{ItemId, ModuleId, Modules, ROOT};

/// `files` has the text of each file by its name. The lines are in the order of the items' names.
pub fn public_api(files: &BTreeMap<String, String>) -> syn::Result<Vec<String>> {
    let modules = Modules::parse(files)?;
    let mut listing = Listing {
        modules: &modules,
        implementations: implementations(&modules),
        lines: Vec::new(),
    };
    listing.add_module(ROOT, &[])?;
    Ok(listing.lines)
}

struct Listing<'a> {
    modules: &'a Modules,
    implementations: BTreeMap<ItemId, Vec<&'a ItemImpl>>,
    lines: Vec<String>,
}

impl Listing<'_> {
    fn add_module(&mut self, module: ModuleId, path: &[&str]) -> syn::Result<()> {
        let place = match path {
            [] => String::new(),
            _ => format!("in {}: ", path.join("::")),
        };
        let mut children = Vec::new();
        for (name, id) in self.modules.exports(module) {
            if let Some(child) = self.modules.as_module(id) {
                children.push((name, child));
                continue;
            }
            let item = self.modules.item(id);
            let mut members = lines::derived(item, &name)?;
            for block in self.implementations.get(&id).into_iter().flatten() {
                members.extend(lines::implemented(block)?);
            }
            members.sort();
            let lines = lines::declared(item, &name)?.into_iter().chain(members);
            self.lines.extend(lines.map(|it| format!("{place}{it}")));
        }
        for (name, child) in children {
            self.add_module(child, &[path, &[&name.to_string()]].concat())?;
        }
        Ok(())
    }
}

/// The `impl` blocks of each type, without those of traits that no caller can name.
fn implementations(modules: &Modules) -> BTreeMap<ItemId, Vec<&ItemImpl>> {
    let exported = Vec::from_iter(modules.exports(ROOT).into_iter().map(|(_, id)| id));
    let mut blocks = BTreeMap::<_, Vec<_>>::new();
    for (module, item) in modules.items() {
        let Item::Impl(block) = item else { continue };
        let of_trait = (block.trait_.as_ref()).and_then(|(it, _)| modules.type_at(module, it));
        if let Type::Path(ty) = &*block.self_ty
            && let Some(id) = modules.type_at(module, &ty.path)
            && of_trait.is_none_or(|it| exported.contains(&it))
        {
            blocks.entry(id).or_default().push(block);
        }
    }
    blocks
}
