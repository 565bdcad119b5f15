//! Lays out items.

use super::area::{Area, MAX_WIDTH, TAB, is_multiline, newline};
use super::build::NodeBuilder;
use super::layout::statement;
use super::node::{Atom, Kind, Node};
use super::{attributes, functions, imports, prose, tokens};
use crate::rust::tree::{
    Attribute, Expr, ForeignFunction, Item, ItemKind, MacroRule, StructField, Ty, Variant,
    Visibility,
};

/// Whole lines, with a blank one between items unless both are short and of one kind.
pub fn items(items: &[Item], indent: usize) -> String {
    let mut text = String::new();
    for group in items.chunk_by(|a, b| group_of(a) == group_of(b)) {
        let mut group: Vec<&Item> = group.iter().collect();
        group.sort_by_key(|item| match &item.kind {
            ItemKind::Use { path, names } => (imports::order(path, names), ""),
            ItemKind::Module(name) => (Vec::new(), name.as_str()),
            ItemKind::ExternCrate(name) => (Vec::new(), *name),
            _ => (Vec::new(), ""),
        });
        let mut after_short = false;
        for member in group {
            let lines = item(member, indent);
            let is_short = match group_of(member) {
                Group::ExternCrates | Group::Modules | Group::Imports(_) => true,
                Group::Aliases | Group::Values => !is_multiline(lines.trim_end()),
                Group::Definitions => false,
            };
            if !(text.is_empty() || after_short && is_short) {
                text.push('\n');
            }
            text += &lines;
            after_short = is_short;
        }
    }
    text
}

#[derive(PartialEq)]
enum Group {
    ExternCrates,
    Modules,
    Imports(Visibility),
    Aliases,
    Values,
    Definitions,
}

fn group_of(item: &Item) -> Group {
    match item.kind.plain() {
        ItemKind::ExternCrate(_) => Group::ExternCrates,
        ItemKind::Module(_) => Group::Modules,
        ItemKind::Use { .. } => Group::Imports(item.visibility),
        ItemKind::Alias { .. } => Group::Aliases,
        ItemKind::Const { .. } | ItemKind::Static { .. } | ItemKind::MutableStatic { .. } => {
            Group::Values
        }
        _ => Group::Definitions,
    }
}

/// Whole lines.
pub fn item(item: &Item, indent: usize) -> String {
    let duties = match item.kind.plain() {
        ItemKind::Function(code) | ItemKind::Method(code) => code.safety.duties(),
        _ => &[],
    };
    let code = definition(&item.kind, visibility(item.visibility), &[], indent);
    let docs = prose::item_docs(&item.docs, duties);
    documented(docs, &item.attributes, &code, indent)
}

fn documented(docs: Vec<String>, attributes: &[Attribute], code: &str, indent: usize) -> String {
    let margin = " ".repeat(indent);
    let mut text = String::new();
    for line in docs {
        text.extend([&margin, &line, "\n"]);
    }
    for outer in attributes {
        text += &attributes::lines("#", outer, indent);
    }
    text + &margin + code + "\n"
}

fn visibility(visibility: Visibility) -> &'static str {
    match visibility {
        Visibility::Private => "",
        Visibility::Super => "pub(super) ",
        Visibility::Crate => "pub(crate) ",
        Visibility::Public => "pub ",
    }
}

fn definition(kind: &ItemKind, visibility: &str, parameters: &[String], indent: usize) -> String {
    let (generics, inner) = (tokens::generics(parameters), indent + TAB);
    let value_of = |keyword: &str, name: &str, ty: &Ty, value: &Expr| {
        let left = format!("{visibility}{keyword} {name}: {}", tokens::ty(ty));
        equation(left, NodeBuilder::new(&[]).expr(value), indent) + ";"
    };
    match kind {
        ItemKind::Generic(parameters, plain) => definition(plain, visibility, parameters, indent),
        ItemKind::ExternCrate(name) => format!("{visibility}extern crate {name};"),
        ItemKind::Module(name) => format!("{visibility}mod {name};"),
        ItemKind::VerbatimModule { name, text } => format!("{visibility}mod {name} {{\n{text}}}"),
        ItemKind::Use { path, names } => imports::declaration(visibility, path, names, indent),
        ItemKind::Alias { name, ty } => {
            let ty = Node::atom(tokens::ty(ty), Atom::Other);
            equation(format!("{visibility}type {name}{generics}"), ty, indent) + ";"
        }
        ItemKind::Const { name, ty, value } => value_of("const", name, ty, value),
        ItemKind::Static { name, ty, value } => value_of("static", name, ty, value),
        ItemKind::MutableStatic { name, ty, value } => value_of("static mut", name, ty, value),
        ItemKind::Struct { name, fields } => {
            let head = format!("{visibility}struct {name}{generics}");
            braced(&head, fields.iter().map(|it| field(it, inner)), indent)
        }
        ItemKind::Enum { name, variants } => {
            let head = format!("{visibility}enum {name}{generics}");
            braced(&head, variants.iter().map(|it| variant(it, inner)), indent)
        }
        ItemKind::Impl {
            of_trait,
            ty,
            items: members,
        } => {
            // An impl has no visibility of its own.
            let of_trait = of_trait.as_ref().map(|name| tokens::ty(name) + " for ");
            let of_trait = of_trait.unwrap_or_default();
            let head = format!("impl{generics} {of_trait}{}", tokens::ty(ty));
            braced(&head, [items(members, inner)], indent)
        }
        ItemKind::Function(code) => {
            functions::definition(code, false, visibility, parameters, indent)
        }
        ItemKind::Method(code) => functions::definition(code, true, visibility, parameters, indent),
        ItemKind::Foreign(functions) => {
            let declarations = functions.iter().map(|it| foreign(it, inner));
            braced("unsafe extern \"C\"", declarations, indent)
        }
        ItemKind::Macro { name, rules } => {
            let head = format!("macro_rules! {name}");
            braced(&head, rules.iter().map(|it| rule(it, inner)), indent)
        }
    }
}

fn equation(left: String, right: Node, indent: usize) -> String {
    let sides = Box::new([Node::atom(left, Atom::Other), right]);
    statement(
        &Node::new(Kind::Assign("=".to_owned(), sides)),
        Area::line(indent),
        1,
    )
}

/// Each member is whole lines.
fn braced(head: &str, members: impl IntoIterator<Item = String>, indent: usize) -> String {
    let lines = String::from_iter(members);
    if lines.is_empty() {
        format!("{head} {{}}")
    } else {
        format!("{head} {{\n{lines}{}}}", " ".repeat(indent))
    }
}

fn field(field: &StructField, indent: usize) -> String {
    let left = format!("{}{}:", visibility(field.visibility), field.name);
    let ty = tokens::ty(&field.ty);
    let gap = if indent + left.len() + ty.len() + 2 <= MAX_WIDTH {
        " ".to_owned()
    } else {
        newline(indent + TAB)
    };
    let code = format!("{left}{gap}{ty},");
    documented(prose::item_docs(&field.docs, &[]), &[], &code, indent)
}

fn variant(variant: &Variant, indent: usize) -> String {
    let mut code = variant.name.clone();
    if !variant.payload.is_empty() {
        code += &format!("({})", tokens::types(&variant.payload));
    }
    code.push(',');
    documented(prose::item_docs(&variant.docs, &[]), &[], &code, indent)
}

fn foreign(function: &ForeignFunction, indent: usize) -> String {
    " ".repeat(indent) + &functions::declaration(function, indent) + "\n"
}

fn rule(rule: &MacroRule, indent: usize) -> String {
    let transcriber = rule.transcriber.replace('\n', &newline(indent));
    format!("{}{} => {transcriber};\n", " ".repeat(indent), rule.matcher)
}
