//! A change to one of these snapshots can break a user's program, so `CHANGELOG.md` has to say so.

use std::collections::{BTreeMap, BTreeSet};

use scylla_tests::{Result, checkout};
use syn::{Attribute, ImplItem, Item, Type, UseTree, Visibility, parse_quote};

use crate::{Modules, translate};

macro_rules! snapshots {
    ($($name:ident: $folder:literal,)*) => {$(
        #[test]
        fn $name() -> Result {
            insta::assert_snapshot!(signatures($folder)?);
            Ok(())
        }
    )*};
}

snapshots! {
    api: "tests/api",
    boundary: "tests/boundary",
    bzip2: "example-crates/bzip2",
    cbor: "example-crates/cbor",
    compressors: "tests/signatures",
    frodo: "example-crates/frodo",
    hacl: "example-crates/hacl",
    no_std: "example-crates/no-std",
    sha3: "example-crates/sha3",
    tiny: "example-crates/tiny",
}

fn signatures(folder: &str) -> Result<String> {
    let mut text = String::new();
    for (library, modules) in translate(&checkout().join(folder).join("Scylla.toml"))? {
        text += &format!("// library.{library}\n{}\n", public_items(&modules)?);
    }
    Ok(text)
}

/// What the root exports, in order of name, without bodies, comments or private parts.
fn public_items(modules: &Modules) -> Result<String> {
    let mut exports = BTreeSet::new();
    for item in syn::parse_file(&modules["mod"])?.items {
        if let Item::Use(import) = item
            && is_public(&import.vis)
        {
            add_exports(&import.tree, "", &mut exports);
        }
    }
    let mut items: BTreeMap<String, Vec<Item>> = BTreeMap::new();
    for (module, text) in modules {
        for mut item in syn::parse_file(text)?.items {
            let Some(name) = outline(&mut item) else {
                continue;
            };
            let is_exported = match item {
                // Most methods of a handle are for generated code, and `counted_api` has the others.
                Item::Impl(_) => module != "counted" && exports.iter().any(|(_, it)| *it == name),
                _ => exports.contains(&(module.clone(), name.clone())),
            };
            if is_exported {
                items.entry(name).or_default().push(item);
            }
        }
    }
    let mut file: syn::File = parse_quote!();
    file.items = items.into_values().flatten().collect();
    Ok(prettyplease::unparse(&file))
}

fn add_exports(tree: &UseTree, module: &str, exports: &mut BTreeSet<(String, String)>) {
    match tree {
        UseTree::Path(path) => add_exports(&path.tree, &path.ident.to_string(), exports),
        UseTree::Name(name) => drop(exports.insert((module.to_owned(), name.ident.to_string()))),
        UseTree::Group(group) => {
            (group.items.iter()).for_each(|it| add_exports(it, module, exports))
        }
        UseTree::Glob(_) | UseTree::Rename(_) => panic!("the root exports each item by its name"),
    }
}

fn is_public(visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Public(_))
}

fn keep_derives(attributes: &mut Vec<Attribute>) {
    attributes.retain(|it| it.path().is_ident("derive") || it.path().is_ident("repr"));
}

/// Cuts an item down to what a caller can rely on, and gives its name or that of its type.
fn outline(item: &mut Item) -> Option<String> {
    let (attributes, name) = match item {
        Item::Fn(function) => {
            *function.block = parse_quote!({});
            for input in &mut function.sig.inputs {
                if let syn::FnArg::Typed(input) = input
                    && let syn::Pat::Ident(name) = &mut *input.pat
                {
                    name.mutability = None;
                }
            }
            (&mut function.attrs, &function.sig.ident)
        }
        Item::Struct(it) => {
            for field in &mut it.fields {
                field.attrs.clear();
                if !is_public(&field.vis) {
                    (field.vis, field.ty) = (Visibility::Inherited, parse_quote!(_));
                }
            }
            (&mut it.attrs, &it.ident)
        }
        Item::Enum(it) => {
            it.variants.iter_mut().for_each(|it| it.attrs.clear());
            (&mut it.attrs, &it.ident)
        }
        Item::Static(it) => {
            *it.expr = parse_quote!(_);
            (&mut it.attrs, &it.ident)
        }
        Item::Const(it) => (&mut it.attrs, &it.ident),
        Item::Type(it) => (&mut it.attrs, &it.ident),
        Item::Impl(block) if block.trait_.is_none() => {
            block.items.retain_mut(|member| {
                let ImplItem::Fn(method) = member else {
                    return false;
                };
                (method.attrs, method.block) = (Vec::new(), parse_quote!({}));
                is_public(&method.vis)
            });
            let Type::Path(ty) = &*block.self_ty else {
                return None;
            };
            let ty = ty
                .path
                .segments
                .last()
                .filter(|_| !block.items.is_empty())?;
            (&mut block.attrs, &ty.ident)
        }
        _ => return None,
    };
    keep_derives(attributes);
    Some(name.to_string())
}
