//! Drops the names that a file imports for itself and does not use.
//!
//! A glob stays, and so does a trait that is imported `as _` for the sake of its methods. What comes
//! straight from `super` has to be a module.

use std::collections::BTreeSet;

use crate::rust::tree::{Attribute, Expr, File, Function, Item, ItemKind, Stmt, Ty, Visibility};

/// A C function may have the name of a macro from one of these.
const HOMES_OF_MACROS: [&str; 2] = ["super::alloc", "super::unrolling"];

/// The name that an entry of a `use` list brings into scope.
pub fn imported_name(entry: &str) -> &str {
    let before = entry.rfind(' ').max(entry.rfind(':'));
    &entry[before.map_or(0, |at| at + 1)..]
}

pub fn drop_unused(file: &mut File) {
    let mut mentions = Mentions::default();
    mentions.items(&file.items);
    // A module can share its name with a function, and only a longer path means the module.
    let modules: BTreeSet<String> = (file.items.iter())
        .flat_map(|item| match &item.kind {
            ItemKind::Use { path, names } if path == "super" => names.clone(),
            _ => Vec::new(),
        })
        .collect();
    file.items.retain_mut(|item| match &mut item.kind {
        ItemKind::Use { path, names } if item.visibility == Visibility::Private => {
            names.retain(|entry| match imported_name(entry) {
                "*" | "_" => true,
                "self" => mentions.qualifiers.contains(imported_name(path)),
                name if path == "super" => mentions.qualifiers.contains(name),
                name if HOMES_OF_MACROS.contains(&path.as_str()) => mentions.macros.contains(name),
                name => {
                    mentions.whole.contains(name)
                        || mentions.qualifiers.contains(name) && !modules.contains(name)
                }
            });
            !names.is_empty()
        }
        _ => true,
    });
}

#[derive(Default)]
struct Mentions {
    /// The paths of one segment.
    whole: BTreeSet<String>,
    /// The first segments of the longer ones.
    qualifiers: BTreeSet<String>,
    macros: BTreeSet<String>,
}

impl Mentions {
    fn path(&mut self, text: &str) {
        let is_in_path =
            |character: char| matches!(character, '_' | ':') || character.is_alphanumeric();
        for path in text.split(|character| !is_in_path(character)) {
            match path.split_once("::") {
                Some((first, _)) => self.qualifiers.insert(first.to_owned()),
                None => self.whole.insert(path.trim_end_matches(':').to_owned()),
            };
        }
    }

    fn items(&mut self, items: &[Item]) {
        for item in items {
            for attribute in &item.attributes {
                self.attribute(attribute, false);
            }
            self.item(&item.kind);
        }
    }

    fn attribute(&mut self, attribute: &Attribute, is_derived: bool) {
        match attribute {
            Attribute::List("derive", traits) => {
                traits.iter().for_each(|it| self.attribute(it, true))
            }
            Attribute::Word(name) if is_derived => self.path(name),
            _ => {}
        }
    }

    fn item(&mut self, item: &ItemKind) {
        match item {
            ItemKind::ExternCrate(_) | ItemKind::Module(_) | ItemKind::Use { .. } => {}
            ItemKind::VerbatimModule { .. } | ItemKind::Macro { .. } => {}
            ItemKind::Foreign(functions) => {
                for function in functions {
                    let parameters = function.parameters.iter().map(|it| &it.ty);
                    parameters
                        .chain(&function.result)
                        .for_each(|ty| self.ty(ty));
                }
            }
            ItemKind::Alias { ty, .. } => self.ty(ty),
            ItemKind::Const { ty, value, .. }
            | ItemKind::Static { ty, value, .. }
            | ItemKind::MutableStatic { ty, value, .. } => {
                self.ty(ty);
                value.walk(&mut |expr| self.expr(expr));
            }
            ItemKind::Struct { fields, .. } => fields.iter().for_each(|field| self.ty(&field.ty)),
            ItemKind::Enum { variants, .. } => {
                for variant in variants {
                    variant.payload.iter().for_each(|ty| self.ty(ty));
                }
            }
            ItemKind::Impl {
                of_trait,
                ty,
                items,
            } => {
                of_trait.iter().chain([ty]).for_each(|ty| self.ty(ty));
                self.items(items);
            }
            ItemKind::Function(function) | ItemKind::Method(function) => self.function(function),
            ItemKind::Generic(parameters, inner) => {
                parameters.iter().for_each(|parameter| self.path(parameter));
                self.item(inner);
            }
        }
    }

    fn function(&mut self, function: &Function) {
        let mut blocks = vec![&function.body];
        function.body.walk(&mut |expr| {
            self.expr(expr);
            expr.blocks(&mut |block| blocks.push(block));
        });
        let statements = blocks.iter().flat_map(|block| &block.statements);
        let annotated = statements.filter_map(|statement| match statement {
            Stmt::Let {
                variable,
                annotated: true,
                ..
            } => Some(variable),
            _ => None,
        });
        for variable in annotated.chain(&function.parameters) {
            self.ty(&function.variables[variable.0 as usize].ty);
        }
        function.result.iter().for_each(|ty| self.ty(ty));
    }

    fn expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Path(name) | Expr::Struct { name, .. } => self.path(name),
            Expr::Call(call) | Expr::Method(_, _, call) => {
                if let Expr::Call(_) = expr {
                    self.path(&call.name);
                }
                call.type_arguments.iter().for_each(|ty| self.ty(ty));
            }
            Expr::Cast(_, ty) => self.ty(ty),
            Expr::Macro(name, _) if name.contains("::") => self.path(name),
            Expr::Macro(name, _) => self.macros.extend([name.to_string()]),
            Expr::VecRepeat(..) => self.macros.extend(["vec".to_owned()]),
            _ => {}
        }
    }

    fn ty(&mut self, ty: &Ty) {
        ty.walk(&mut |part| {
            if let Ty::Named(name, _) = part {
                self.path(name);
            }
        });
    }
}
