//! Lays out items and their attributes.

use super::build::Builder;
use super::layout::statement;
use super::list::{FILLED_ITEM_WIDTH, filled};
use super::node::{Atom, Kind, Node};
use super::shape::{MAX_WIDTH, Shape, TAB, is_multiline, newline};
use super::{imports, prose, tokens};
use crate::rust::tree::{
    Attribute, Expr, Function, Item, ItemKind, StructField, Ty, Variant, Visibility,
};

/// The most that an attribute's arguments may take and stay on one line.
const ATTRIBUTE_WIDTH: usize = 70;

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
        ItemKind::Const { .. } | ItemKind::Static { .. } => Group::Values,
        _ => Group::Definitions,
    }
}

fn item(item: &Item, indent: usize) -> String {
    let code = definition(&item.kind, visibility(item.visibility), &[], indent);
    documented(&item.docs, &item.attributes, &code, indent)
}

fn documented(docs: &[String], attributes: &[Attribute], code: &str, indent: usize) -> String {
    let margin = " ".repeat(indent);
    let mut text = String::new();
    for line in prose::docs(docs) {
        text.extend([&margin, &line, "\n"]);
    }
    for outer in attributes {
        text += &attribute("#", outer, indent);
    }
    text + &margin + code + "\n"
}

/// Whole lines. `sigil` is `#` or `#!`.
pub fn attribute(sigil: &str, attribute: &Attribute, indent: usize) -> String {
    let head = format!("{}{sigil}[{}", " ".repeat(indent), attribute.name);
    let arguments = attribute.arguments.join(", ");
    if arguments.is_empty() {
        return format!("{head}]\n");
    }
    let one_line = format!("{head}({arguments})]");
    let is_derive = attribute.name == "derive";
    let unlimited = is_derive || attribute.arguments.len() == 1;
    let spare = if is_derive { TAB } else { 1 };
    if one_line.len() + spare <= MAX_WIDTH && (unlimited || arguments.len() <= ATTRIBUTE_WIDTH) {
        return one_line + "\n";
    }
    let (inner, outer) = (newline(indent + TAB), newline(indent));
    if is_derive && indent + TAB + arguments.len() <= MAX_WIDTH {
        return format!("{head}({inner}{arguments},{outer})]\n");
    }
    let is_short =
        |argument: &String| argument.len() <= FILLED_ITEM_WIDTH && !argument.contains("::");
    let arguments = match Shape::line(indent + TAB).before(1) {
        Some(line) if !is_derive && attribute.arguments.iter().all(is_short) => {
            filled(&attribute.arguments, line)
        }
        _ => attribute.arguments.join(&format!(",{inner}")),
    };
    let comma = if is_derive { "," } else { "" };
    format!("{head}({inner}{arguments}{comma}{outer})]\n")
}

fn visibility(visibility: Visibility) -> &'static str {
    match visibility {
        Visibility::Private => "",
        Visibility::Crate => "pub(crate) ",
        Visibility::Public => "pub ",
    }
}

fn angled(parameters: &[String]) -> String {
    if parameters.is_empty() {
        String::new()
    } else {
        format!("<{}>", parameters.join(", "))
    }
}

fn definition(kind: &ItemKind, visibility: &str, parameters: &[String], indent: usize) -> String {
    let generics = angled(parameters);
    let value_of = |keyword: &str, name: &str, ty: &Ty, value: &Expr| {
        let left = format!("{visibility}{keyword} {name}: {}", tokens::ty(ty));
        equation(left, Builder::new(&[]).expr(value), indent) + ";"
    };
    match kind {
        ItemKind::Generic(parameters, inner) => definition(inner, visibility, parameters, indent),
        ItemKind::ExternCrate(name) => format!("{visibility}extern crate {name};"),
        ItemKind::Module(name) => format!("{visibility}mod {name};"),
        ItemKind::Use { path, names } => imports::declaration(visibility, path, names, indent),
        ItemKind::Alias { name, ty } => {
            let ty = Node::atom(tokens::ty(ty), Atom::Other);
            equation(format!("{visibility}type {name}{generics}"), ty, indent) + ";"
        }
        ItemKind::Const { name, ty, value } => value_of("const", name, ty, value),
        ItemKind::Static { name, ty, value } => value_of("static", name, ty, value),
        ItemKind::Struct { name, fields } => {
            let fields: String = fields.iter().map(|f| field(f, indent + TAB)).collect();
            braced(
                &format!("{visibility}struct {name}{generics}"),
                &fields,
                indent,
            )
        }
        ItemKind::Enum { name, variants } => {
            let variants: String = variants.iter().map(|v| variant(v, indent + TAB)).collect();
            braced(
                &format!("{visibility}enum {name}{generics}"),
                &variants,
                indent,
            )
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
            braced(&head, &items(members, indent + TAB), indent)
        }
        ItemKind::Function(code) => function(code, false, visibility, parameters, indent),
        ItemKind::Method(code) => function(code, true, visibility, parameters, indent),
    }
}

fn equation(left: String, right: Node, indent: usize) -> String {
    let sides = Box::new([Node::atom(left, Atom::Other), right]);
    statement(
        &Node::new(Kind::Assign("=".to_owned(), sides)),
        Shape::line(indent),
        1,
    )
}

fn braced(head: &str, lines: &str, indent: usize) -> String {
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
    documented(&field.docs, &[], &format!("{left}{gap}{ty},"), indent)
}

fn variant(variant: &Variant, indent: usize) -> String {
    let mut code = variant.name.clone();
    if !variant.payload.is_empty() {
        code += &format!("({})", tokens::types(&variant.payload));
    }
    documented(&variant.docs, &[], &(code + ","), indent)
}

fn function(
    function: &Function,
    is_method: bool,
    visibility: &str,
    type_parameters: &[String],
    indent: usize,
) -> String {
    let mut generics: Vec<String> = function.lifetimes.iter().map(|l| l.to_string()).collect();
    generics.extend_from_slice(type_parameters);
    let head = format!("{visibility}fn {}{}(", function.name, angled(&generics));
    let parameters = parameters(function, is_method);
    let result = function.result.as_ref();
    let result = result.map_or(String::new(), |ty| format!(" -> {}", tokens::ty(ty)));
    let mut signature = format!("{head}{}){result}", parameters.join(", "));
    let (inner, outer) = (newline(indent + TAB), newline(indent));
    if indent + signature.len() + " {".len() <= MAX_WIDTH {
        signature.push(' ');
    } else if !parameters.is_empty() {
        let parameters = parameters.join(&format!(",{inner}"));
        signature = format!("{head}{inner}{parameters},{outer}){result} ");
    } else if indent + signature.len() <= MAX_WIDTH || result.is_empty() {
        signature += &outer;
    } else {
        signature = format!("{head}){outer}{} ", result.trim_start());
    }
    let body = Builder::new(&function.variables).body(&function.body);
    if is_multiline(&signature) || indent + signature.len() + "{}".len() > MAX_WIDTH {
        signature + &body.open_layout(Shape::line(indent))
    } else {
        signature + &body.layout(Shape::line(indent))
    }
}

fn parameters(function: &Function, is_method: bool) -> Vec<String> {
    let mut parameters = Vec::new();
    for &id in &function.parameters {
        let variable = &function.variables[id.0 as usize];
        parameters.push(match &variable.ty {
            ty if !(is_method && parameters.is_empty()) => {
                let binding = Builder::new(&function.variables).binding(id);
                format!("{binding}: {}", tokens::ty(ty))
            }
            Ty::Reference {
                lifetime, mutable, ..
            } => tokens::reference(*lifetime, *mutable) + "self",
            _ if variable.mutable => "mut self".to_owned(),
            _ => "self".to_owned(),
        });
    }
    parameters
}
