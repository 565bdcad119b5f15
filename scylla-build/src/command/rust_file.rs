//! The user's Rust, parsed, so that what is in a string or a comment is never taken for code.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::visit::{self, Visit};
use syn::{Expr, ExprLit, ItemMod, Lit, LitStr, Macro, Visibility};

use super::changes::Changes;
use super::paths;
use super::text::BYTE_ORDER_MARK;
use crate::diagnostic::Diagnostic;

pub const MACRO: &str = "include_scylla";

pub struct RustFile {
    pub path: PathBuf,
    pub text: String,
    pub syntax: syn::File,
    /// The length of the byte-order mark and the `#!` line, which the parser does not count.
    skipped: usize,
}

/// A call of our macro.
pub struct Inclusion {
    pub visibility: Visibility,
    pub library: String,
}

impl RustFile {
    pub fn read(path: &Path, changes: &mut Changes) -> Result<Self, Diagnostic> {
        let text = changes.read(path)?;
        let syntax = syn::parse_file(&text).map_err(|error| {
            let line = error.span().start().line;
            Diagnostic::error(
                format!("{}:{line} is not valid Rust: {error}", path.display()),
                "correct it, and run the command again; nothing has been changed",
            )
        })?;
        let mark = text.len() - text.trim_start_matches(BYTE_ORDER_MARK).len();
        Ok(Self {
            path: path.to_owned(),
            skipped: mark + syntax.shebang.as_ref().map_or(0, String::len),
            text,
            syntax,
        })
    }

    pub fn range(&self, span: Span) -> Range<usize> {
        let range = span.byte_range();
        range.start + self.skipped..range.end + self.skipped
    }

    /// Where each token of a part of the file is.
    pub fn tokens(&self, part: &impl ToTokens) -> Vec<Range<usize>> {
        let mut spans = Vec::new();
        walk(part.to_token_stream(), &mut |token| match token {
            TokenTree::Group(group) => spans.extend([group.span_open(), group.span_close()]),
            other => spans.push(other.span()),
        });
        spans.into_iter().map(|it| self.range(it)).collect()
    }

    /// Every use of one of these names, also in the input of a macro.
    pub fn mentions(&self, names: &[String]) -> Vec<Ident> {
        let mut found = Vec::new();
        walk(self.syntax.to_token_stream(), &mut |token| match token {
            TokenTree::Ident(it) if names.contains(&it.unraw().to_string()) => {
                found.push(it.clone())
            }
            _ => {}
        });
        found
    }

    /// Whether our macro is called for this library, also in the input of another.
    pub fn includes(&self, library: &str) -> bool {
        let mut tokens = Vec::new();
        walk(self.syntax.to_token_stream(), &mut |it| {
            tokens.push(it.clone())
        });
        tokens.windows(3).any(|it| match it {
            [
                TokenTree::Ident(name),
                TokenTree::Punct(_),
                TokenTree::Group(input),
            ] if name == MACRO => {
                Inclusion::of(input.stream()).is_some_and(|it| it.library == library)
            }
            _ => false,
        })
    }
}

impl Inclusion {
    pub fn of(input: TokenStream) -> Option<Self> {
        let parse = |input: ParseStream| {
            Ok(Self {
                visibility: input.parse()?,
                library: input.parse::<Ident>()?.to_string(),
            })
        };
        syn::parse::Parser::parse2(parse, input).ok()
    }
}

/// What Rust calls these dependencies.
pub fn identifiers(dependencies: &[String]) -> Vec<String> {
    dependencies.iter().map(|it| it.replace('-', "_")).collect()
}

fn walk(tokens: TokenStream, see: &mut dyn FnMut(&TokenTree)) {
    for token in tokens {
        see(&token);
        if let TokenTree::Group(group) = token {
            walk(group.stream(), see);
        }
    }
}

/// A target's top file, and those that `mod` and `include!` lead to from it, whatever their `cfg`.
/// One that cannot be parsed is listed, and leads nowhere.
pub fn module_tree(root: &Path, changes: &mut Changes) -> Vec<PathBuf> {
    let mut pending = vec![Module::owning_its_folder(root.to_owned())];
    let (mut files, mut seen) = (Vec::new(), BTreeSet::new());
    while let Some(module) = pending.pop() {
        if module.file.is_file() && seen.insert(paths::real(&module.file)) {
            files.push(module.file.clone());
            if let Ok(file) = RustFile::read(&module.file, changes) {
                let found = &mut pending;
                Children { module, found }.visit_file(&file.syntax);
            }
        }
    }
    files
}

struct Module {
    file: PathBuf,
    /// Where `mod name;` looks.
    folder: PathBuf,
    /// Where `#[path]` starts.
    base: PathBuf,
}

impl Module {
    fn owning_its_folder(file: PathBuf) -> Self {
        let folder = file.with_file_name("");
        let base = folder.clone();
        Self { file, folder, base }
    }
}

struct Children<'a> {
    module: Module,
    found: &'a mut Vec<Module>,
}

impl Visit<'_> for Children<'_> {
    fn visit_item_mod(&mut self, item: &ItemMod) {
        let Module { file, folder, base } = &self.module;
        let named = folder.join(item.ident.unraw().to_string());
        match (&item.content, path_attribute(item).map(|it| base.join(it))) {
            (Some(_), chosen) => {
                let folder = chosen.unwrap_or(named);
                let (file, base, found) = (file.clone(), folder.clone(), &mut *self.found);
                let module = Module { file, folder, base };
                visit::visit_item_mod(&mut Children { module, found }, item);
            }
            (None, Some(chosen)) => self.found.push(Module::owning_its_folder(chosen)),
            (None, None) => self.found.extend([
                Module::owning_its_folder(named.join("mod.rs")),
                Module {
                    file: named.with_extension("rs"),
                    base: folder.clone(),
                    folder: named,
                },
            ]),
        }
    }

    fn visit_macro(&mut self, call: &Macro) {
        if call.path.is_ident("include")
            && let Ok(name) = call.parse_body::<LitStr>()
        {
            let file = self.module.file.with_file_name("").join(name.value());
            self.found.push(Module::owning_its_folder(file));
        }
    }
}

fn path_attribute(item: &ItemMod) -> Option<String> {
    let attribute = item.attrs.iter().find(|it| it.path().is_ident("path"))?;
    match &attribute.meta.require_name_value().ok()?.value {
        Expr::Lit(ExprLit {
            lit: Lit::Str(path),
            ..
        }) => Some(path.value()),
        _ => None,
    }
}
