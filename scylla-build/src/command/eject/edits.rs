//! Takes Scylla out of the user's Rust. What cannot be done safely is not done.

use std::path::Path;

use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{Attribute, Expr, Item, ItemMacro, Stmt, UseTree, Visibility};

use crate::command::rust_file::{Inclusion, MACRO, RustFile};
use crate::command::text::{BYTE_ORDER_MARK, Cuts};
use crate::command::{paths, text};
use crate::diagnostic::Diagnostic;

pub struct Macros<'a> {
    /// What the package calls `scylla-macros`.
    pub crate_names: &'a [String],
    pub libraries: &'a [&'a str],
}

impl Macros<'_> {
    /// Turns each call of the macro into `mod`. `home` is given where `mod` alone would not find it.
    pub fn replace(&self, file: &RustFile, home: Option<&Path>) -> Result<String, Diagnostic> {
        let mut cuts = Cuts::default();
        for item in &file.syntax.items {
            if let Item::Macro(call) = item
                && let Some(declaration) = self.declaration(call, file, home)
            {
                let tokens = [file.tokens(&call.mac), file.tokens(&call.semi_token)].concat();
                cuts.replace(tokens, declaration);
            } else if self.is_import(item) {
                cuts.remove(file.tokens(item));
            }
        }
        let mut mentions = file.mentions(&[self.crate_names, &[MACRO.into()]].concat());
        mentions.retain(|it| !cuts.covers(file.range(it.span()).start));
        let Some(line) = mentions.first().map(|it| it.span().start().line) else {
            return Ok(cuts.apply(&file.text));
        };
        let text = file.text.lines().nth(line - 1).unwrap_or_default();
        Err(Diagnostic::error(
            format!("{}:{line} uses the macro in a way that cannot be replaced", file.path.display()),
            "write `scylla_macros::include_scylla!(library);` for a library of Scylla.toml, outside any `mod { … }` or macro; nothing has been changed",
        )
        .note(format!("the line is: {}", text.trim())))
    }

    fn declaration(
        &self,
        call: &ItemMacro,
        file: &RustFile,
        home: Option<&Path>,
    ) -> Option<String> {
        let is_ours = match &names_in(&call.mac.path)[..] {
            [name] => name == MACRO,
            [owner, name] => self.crate_names.contains(owner) && name == MACRO,
            _ => false,
        };
        let Inclusion {
            visibility,
            library,
        } = Inclusion::of(call.mac.tokens.clone())?;
        if !is_ours || !self.libraries.contains(&library.as_str()) {
            return None;
        }
        let visibility = match visibility {
            Visibility::Inherited | Visibility::Public(_) => "pub ".to_owned(),
            Visibility::Restricted(it) if it.path.is_ident("self") => String::new(),
            Visibility::Restricted(it) => {
                let keyword = it.in_token.map_or("", |_| "in ");
                let path = it.path.to_token_stream().to_string().replace(' ', "");
                format!("pub({keyword}{path}) ")
            }
        };
        let attribute = home.map(|home| {
            let root = home.join(&library).join("mod.rs");
            let path = paths::relative(&root, &file.path.with_file_name(""));
            text::with_line_endings_of(&file.text, &format!("#[path = {path:?}]\n"))
        });
        Some(format!(
            "{}{visibility}mod {library};",
            attribute.unwrap_or_default()
        ))
    }

    /// One under another name, or for other modules, may be used where we would not see it.
    fn is_import(&self, item: &Item) -> bool {
        let (owner, attributes, visibility) = match item {
            Item::ExternCrate(it) if it.rename.is_none() => (&it.ident, &it.attrs, &it.vis),
            Item::Use(it) => match &it.tree {
                UseTree::Path(path) if keeps_names(&path.tree) => (&path.ident, &it.attrs, &it.vis),
                _ => return false,
            },
            _ => return false,
        };
        self.crate_names.contains(&owner.to_string())
            && matches!(visibility, Visibility::Inherited)
            && !has_documentation(attributes)
    }
}

fn keeps_names(tree: &UseTree) -> bool {
    match tree {
        UseTree::Name(_) | UseTree::Glob(_) => true,
        UseTree::Group(group) => group.items.iter().all(keeps_names),
        UseTree::Path(_) | UseTree::Rename(_) => false,
    }
}

/// It is a comment, which cannot go, and which cannot stay without its item.
fn has_documentation(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|it| it.path().is_ident("doc"))
}

fn names_in(path: &syn::Path) -> Vec<String> {
    path.segments
        .iter()
        .map(|it| it.ident.to_string())
        .collect()
}

/// Whether a build script has nothing left in it, not even a comment.
pub fn does_nothing(script: &str) -> bool {
    let words = script
        .trim_start_matches(BYTE_ORDER_MARK)
        .split_whitespace();
    words.collect::<String>() == "fnmain(){}"
}

/// `None` if the file uses `scylla-build`, by one of its names, for more than calls of `build`.
pub fn without_build_calls(file: &RustFile, crate_names: &[String]) -> Option<String> {
    let mut calls = BuildCalls {
        file,
        crate_names,
        cuts: Cuts::default(),
    };
    calls.visit_file(&file.syntax);
    let mut mentions = file.mentions(crate_names).into_iter();
    let is_complete = mentions.all(|it| calls.cuts.covers(file.range(it.span()).start));
    is_complete.then(|| calls.cuts.apply(&file.text))
}

struct BuildCalls<'a> {
    file: &'a RustFile,
    crate_names: &'a [String],
    cuts: Cuts,
}

impl Visit<'_> for BuildCalls<'_> {
    fn visit_stmt(&mut self, statement: &Stmt) {
        if let Stmt::Expr(Expr::Call(call), _) = statement
            && let Expr::Path(callee) = &*call.func
            && let [owner, function] = &names_in(&callee.path)[..]
            && self.crate_names.contains(owner)
            && function == "build"
            && !has_documentation(&call.attrs)
        {
            self.cuts.remove(self.file.tokens(statement));
        } else {
            visit::visit_stmt(self, statement);
        }
    }
}
