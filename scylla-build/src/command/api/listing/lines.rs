//! Says what a caller can rely on in one item, without bodies, comments or private parts.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::{
    Attribute, Field, Fields, FnArg, Generics, ImplItem, Item, ItemImpl, Pat, Path, Signature,
    Token, TraitItem, Type,
};

use super::modules::is_public;

/// The item under the name that it is exported by, and then its fields or variants.
pub fn declared(item: &Item, name: &Ident) -> syn::Result<Vec<String>> {
    let line = match item {
        Item::Fn(it) => {
            let mut signature = for_callers(&it.sig);
            signature.ident = name.clone();
            one_line(quote!(pub #signature {}))?
        }
        Item::Const(it) => {
            let (ty, value) = (&it.ty, &it.expr);
            one_line(quote!(pub const #name: #ty = #value;))?
        }
        Item::Static(it) => {
            let mutability = it.mutability.to_token_stream();
            let words = quote!(pub static #mutability #name);
            format!("{words}: {}", type_text(&it.ty)?)
        }
        Item::Type(it) => {
            let (generics, ty) = (&it.generics, &it.ty);
            one_line(quote!(pub type #name #generics = #ty;))?
        }
        Item::Struct(it) => {
            let heading = heading(&it.attrs, name, &it.generics, "struct")?;
            return record(heading, name, it.fields.iter());
        }
        Item::Union(it) => {
            let heading = heading(&it.attrs, name, &it.generics, "union")?;
            return record(heading, name, it.fields.named.iter());
        }
        Item::Enum(it) => {
            let heading = heading(&it.attrs, name, &it.generics, "enum")?;
            let names = Vec::from_iter(it.variants.iter().map(|it| it.ident.to_string()));
            let mut lines = vec![format!("{heading} {{ {} }}", names.join(", "))];
            for variant in &it.variants {
                let payload = payload(&variant.fields)?;
                lines.push(format!("pub {name}::{}{payload}", variant.ident));
            }
            return Ok(lines);
        }
        Item::Trait(it) => {
            let (generics, colon, bounds) = (&it.generics, &it.colon_token, &it.supertraits);
            let mut lines = vec![one_line(
                quote!(pub trait #name #generics #colon #bounds {}),
            )?];
            for member in &it.items {
                if let TraitItem::Fn(method) = member {
                    let signature = for_callers(&method.sig);
                    let method = one_line(quote!(#signature {}))?;
                    lines.push(format!("trait {name} {{ {method} }}"));
                }
            }
            return Ok(lines);
        }
        _ => return Ok(Vec::new()),
    };
    Ok(vec![line])
}

/// The same lines as for traits that are implemented by hand, since no caller can tell.
pub fn derived(item: &Item, name: &Ident) -> syn::Result<Vec<String>> {
    let (attributes, generics) = match item {
        Item::Struct(it) => (&it.attrs, &it.generics),
        Item::Enum(it) => (&it.attrs, &it.generics),
        Item::Union(it) => (&it.attrs, &it.generics),
        _ => return Ok(Vec::new()),
    };
    let (parameters, arguments, _) = generics.split_for_impl();
    let mut lines = Vec::new();
    for derive in attributes.iter().filter(|it| it.path().is_ident("derive")) {
        for path in derive.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated)? {
            let block = quote!(impl #parameters #path for #name #arguments {});
            lines.extend(implemented(&syn::parse2(block)?)?);
        }
    }
    Ok(lines)
}

/// One line for a trait, and otherwise one for each public member.
pub fn implemented(block: &ItemImpl) -> syn::Result<Vec<String>> {
    let (generics, ty, bounds) = (
        &block.generics,
        &block.self_ty,
        &block.generics.where_clause,
    );
    if let Some((path, _)) = &block.trait_ {
        let name = path.segments.last();
        return Ok(vec![one_line(
            quote!(impl #generics #name for #ty #bounds {}),
        )?]);
    }
    let heading = one_line(quote!(impl #generics #ty #bounds {}))?;
    let mut lines = Vec::new();
    for member in &block.items {
        let member = match member {
            ImplItem::Fn(it) if is_public(&it.vis) => {
                let signature = for_callers(&it.sig);
                one_line(quote!(pub #signature {}))?
            }
            ImplItem::Const(it) if is_public(&it.vis) => {
                format!("pub const {}: {}", it.ident, type_text(&it.ty)?)
            }
            _ => continue,
        };
        lines.push(format!("{heading} {{ {member} }}"));
    }
    Ok(lines)
}

fn heading(
    attributes: &[Attribute],
    name: &Ident,
    generics: &Generics,
    keyword: &str,
) -> syn::Result<String> {
    let layout = attributes.iter().filter(|it| it.path().is_ident("repr"));
    let line = one_line(quote!(#(#layout)* pub struct #name #generics;))?;
    Ok(line.replacen("pub struct", &format!("pub {keyword}"), 1))
}

/// A new field breaks a literal, so the first line names all that a literal needs.
fn record<'a>(
    heading: String,
    name: &Ident,
    fields: impl Iterator<Item = &'a Field>,
) -> syn::Result<Vec<String>> {
    let (mut names, mut lines, mut has_private) = (Vec::new(), Vec::new(), false);
    for (position, field) in fields.enumerate() {
        if !is_public(&field.vis) {
            has_private = true;
            continue;
        }
        let member = (field.ident.as_ref()).map_or(position.to_string(), Ident::to_string);
        lines.push(format!("pub {name}::{member}: {}", type_text(&field.ty)?));
        names.push(member);
    }
    let first = match names.join(", ") {
        _ if has_private => format!("{heading} {{ .. }}"),
        names if names.is_empty() => format!("{heading} {{}}"),
        names => format!("{heading} {{ {names} }}"),
    };
    lines.insert(0, first);
    Ok(lines)
}

fn payload(fields: &Fields) -> syn::Result<String> {
    let mut parts = Vec::new();
    for field in fields {
        let name = field.ident.as_ref().map(|it| format!("{it}: "));
        parts.push(name.unwrap_or_default() + &type_text(&field.ty)?);
    }
    Ok(match fields {
        Fields::Named(_) => format!(" {{ {} }}", parts.join(", ")),
        Fields::Unnamed(_) => format!("({})", parts.join(", ")),
        Fields::Unit => String::new(),
    })
}

/// Whether a parameter is `mut` concerns only the body.
fn for_callers(signature: &Signature) -> Signature {
    let mut signature = signature.clone();
    for input in &mut signature.inputs {
        if let FnArg::Typed(input) = input
            && let Pat::Ident(name) = &mut *input.pat
        {
            name.mutability = None;
        }
    }
    signature
}

fn type_text(ty: &Type) -> syn::Result<String> {
    let alias = one_line(quote!(type T = #ty;))?;
    Ok(alias.trim_start_matches("type T = ").into())
}

/// An item, without the `;` or `{}` that ends it.
fn one_line(item: TokenStream) -> syn::Result<String> {
    let mut text = String::new();
    for line in prettyplease::unparse(&syn::parse2(item)?).lines() {
        let line = line.trim();
        if line.starts_with([')', ']', '>', '{', '}']) && text.ends_with(',') {
            text.pop();
        }
        let is_tight = text.ends_with(['(', '[', '<']) || line.starts_with([')', ']', '>']);
        if !text.is_empty() && !is_tight {
            text.push(' ');
        }
        text += line;
    }
    let bare = text.strip_suffix(" {}").or(text.strip_suffix(';'));
    Ok(bare.unwrap_or(&text).into())
}
