//! Dependencies between the top-level modules point one way, so that none form a circle.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use expect_test::expect;
use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Attribute, ImplItem, Item, ItemMod, ItemUse, Meta, UseTree, Visibility};

/// Each may use only those before it.
const ORDER: &[&str] = &[
    // What all stages share.
    "files",
    "fixpoint",
    "source",
    "diagnostic",
    "type_facts",
    "minic",
    "analysis",
    "generated",
    "cargo",
    "library",
    "path_flags",
    // The stages.
    "manifest",
    "frozen",
    "clang",
    "cut",
    "lower",
    "crossings",
    "refine",
    "interface",
    "plan",
    "rust",
    "c_half",
    // What runs them.
    "translate",
    "builder",
    "command",
];

/// For each top-level module, the others that it names, each with the first file that does.
type Graph = BTreeMap<String, BTreeMap<String, PathBuf>>;

/// Gives the text of a file of the crate, by its path from `lib.rs`.
type Read<'a> = &'a dyn Fn(&Path) -> Option<String>;

/// Follows `mod` declarations from the root, and notes each path that leads through the root.
struct Scanner<'a> {
    read: Read<'a>,
    module: Vec<String>,
    file: PathBuf,
    graph: Graph,
}

impl Scanner<'_> {
    fn scan_file(&mut self, candidates: &[PathBuf]) {
        let read = |file: &PathBuf| Some((file.clone(), (self.read)(file)?));
        let found = candidates.iter().find_map(read);
        let (file, text) = found.unwrap_or_else(|| panic!("none of {candidates:?} exists"));
        let outer = std::mem::replace(&mut self.file, file);
        self.visit_file(&syn::parse_file(&text).unwrap());
        self.file = outer;
    }

    fn note(&mut self, path: &[String]) {
        let mut resolved = self.module.clone();
        for segment in path {
            match segment.as_str() {
                "crate" => resolved.clear(),
                "super" => drop(resolved.pop()),
                "self" => {}
                _ => resolved.push(segment.clone()),
            }
        }
        // An alias of the root could lead anywhere, so it counts as a module that has no place.
        let used = resolved.first().map_or("crate", String::as_str);
        if let Some(user) = self.module.first().filter(|it| *it != used) {
            let uses = self.graph.entry(user.clone()).or_default();
            uses.entry(used.into()).or_insert_with(|| self.file.clone());
        }
    }

    fn note_tree(&mut self, prefix: &[String], tree: &UseTree) {
        let with = |segment: &dyn ToString| [prefix, &[segment.to_string()]].concat();
        match tree {
            UseTree::Path(it) => self.note_tree(&with(&it.ident), &it.tree),
            UseTree::Name(it) => self.note(&with(&it.ident)),
            UseTree::Rename(it) => self.note(&with(&it.ident)),
            UseTree::Glob(_) => self.note(&with(&"*")),
            UseTree::Group(it) => it.items.iter().for_each(|it| self.note_tree(prefix, it)),
        }
    }

    /// Takes each run of names that `::` joins for a path.
    fn note_tokens(&mut self, prefix: &[String], tokens: TokenStream) {
        let (mut path, mut colons) = (prefix.to_vec(), 0);
        for token in tokens {
            let is_colon = matches!(&token, TokenTree::Punct(it) if it.as_char() == ':');
            if !is_colon && colons != 2 {
                path = prefix.to_vec();
            }
            match token {
                TokenTree::Group(group) => self.note_tokens(&path, group.stream()),
                TokenTree::Ident(name) => {
                    path.push(name.to_string());
                    if name != "crate" && name != "super" {
                        self.note(&path);
                    }
                }
                _ => {}
            }
            colons = if is_colon { colons + 1 } else { 0 };
        }
    }
}

impl Visit<'_> for Scanner<'_> {
    fn visit_item(&mut self, item: &Item) {
        let attributes = match item {
            Item::Const(it) => &it.attrs[..],
            Item::Fn(it) => &it.attrs,
            Item::Impl(it) => &it.attrs,
            Item::Mod(it) => &it.attrs,
            Item::Use(it) => &it.attrs,
            _ => &[],
        };
        if !is_for_tests(attributes) {
            visit::visit_item(self, item);
        }
    }

    fn visit_impl_item(&mut self, item: &ImplItem) {
        if !matches!(item, ImplItem::Fn(it) if is_for_tests(&it.attrs)) {
            visit::visit_impl_item(self, item);
        }
    }

    fn visit_item_mod(&mut self, item: &ItemMod) {
        self.module.push(item.ident.to_string());
        self.graph.entry(self.module[0].clone()).or_default();
        if item.content.is_some() {
            visit::visit_item_mod(self, item);
        } else {
            let path = PathBuf::from_iter(&self.module);
            self.scan_file(&[path.with_extension("rs"), path.join("mod.rs")]);
        }
        self.module.pop();
    }

    fn visit_item_use(&mut self, item: &ItemUse) {
        self.note_tree(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let segments = path.segments.iter().map(|it| it.ident.to_string());
        self.note(&Vec::from_iter(segments));
        visit::visit_path(self, path);
    }

    /// `pub(crate)` uses nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}

    /// The input of a macro, which is not parsed.
    fn visit_token_stream(&mut self, tokens: &TokenStream) {
        self.note_tokens(&[], tokens.clone());
    }
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|it| {
        matches!(&it.meta, Meta::List(it) if it.path.is_ident("cfg") && it.tokens.to_string() == "test")
    })
}

/// The shortest chain of uses that leads from one module to another.
fn chain<'a>(graph: &'a Graph, from: &'a str, to: &str) -> Option<Vec<&'a str>> {
    let (mut seen, mut pending) = (BTreeSet::new(), VecDeque::from([vec![from]]));
    while let Some(chain) = pending.pop_front() {
        let last = chain[chain.len() - 1];
        if last == to {
            return Some(chain);
        }
        if let Some(uses) = graph.get(last).filter(|_| seen.insert(last)) {
            pending.extend(uses.keys().map(|it| [&chain[..], &[it]].concat()));
        }
    }
    None
}

/// A line for each way in which the crate departs from `order`.
fn faults(order: &[&str], read: Read) -> String {
    let mut scanner = Scanner {
        read,
        module: Vec::new(),
        file: PathBuf::new(),
        graph: Graph::new(),
    };
    scanner.scan_file(&["lib.rs".into()]);
    let graph = scanner.graph;
    let mut faults = String::new();
    for missing in order.iter().filter(|it| !graph.contains_key(**it)) {
        faults += &format!("there is no module `{missing}`\n");
    }
    for (user, uses) in &graph {
        let Some(place) = order.iter().position(|it| it == user) else {
            faults += &format!("`{user}` has no place in the order\n");
            continue;
        };
        for (used, file) in uses.iter().filter(|it| !order[..place].contains(&&**it.0)) {
            let file = file.to_string_lossy().replace('\\', "/");
            faults += &format!("{file} uses `{used}`, which does not come before `{user}`");
            if let Some(back) = chain(&graph, used, user) {
                faults += &format!(", in the circle {user} -> {}", back.join(" -> "));
            }
            faults.push('\n');
        }
    }
    faults
}

fn faults_of_sample(order: &[&str], files: &[(&str, &str)]) -> String {
    let text = |path: &Path| {
        files
            .iter()
            .find(|it| path == Path::new(it.0))
            .map(|it| it.1.into())
    };
    faults(order, &text)
}

#[test]
fn each_module_uses_only_those_before_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let faults = faults(ORDER, &|path| fs::read_to_string(root.join(path)).ok());
    assert!(faults.is_empty(), "\n{faults}");
}

#[test]
fn a_circle_is_shown() {
    let files = [
        ("lib.rs", "mod a; mod b; mod c; mod d;"),
        ("a/mod.rs", "mod inner;"),
        ("a/inner.rs", "use crate::c::C;"),
        ("b.rs", "use crate::a::A;"),
        ("c.rs", "use crate::b::B;"),
        ("d.rs", ""),
    ];
    expect![[r#"
        there is no module `e`
        a/inner.rs uses `c`, which does not come before `a`, in the circle a -> c -> b -> a
        `d` has no place in the order
    "#]]
    .assert_eq(&faults_of_sample(&["a", "b", "c", "e"], &files));
}

fn uses_b(code: &str) -> bool {
    let files = [("lib.rs", "mod a; mod b {}"), ("a.rs", code)];
    !faults_of_sample(&["a", "b"], &files).is_empty()
}

#[test]
fn a_use_is_found_however_it_is_written() {
    for code in [
        "use crate::{a::A, b::{self, B}};",
        "use crate::b as other;",
        "use super::*;",
        "use crate as root;",
        "fn f() -> Vec<crate::b::B> {}",
        "fn f() { <A as crate::b::B>::g() }",
        "fn f() { crate::b::m!() }",
        "fn f() { println!(\"{}\", [A { x: crate::b::g::<u8>() }]) }",
        "macro_rules! m { () => { use $crate::{a, b}; } }",
        "mod inner { fn f() { super::super::b::g() } }",
        "mod inner { m!(super::super::b::B); }",
        "#[cfg(not(test))] use crate::b;",
        "#[cfg(any(test, feature = \"x\"))] use crate::b;",
    ] {
        assert!(uses_b(code), "{code}");
    }
}

#[test]
fn tests_and_namesakes_are_not_uses() {
    for code in [
        "#[cfg(test)] mod tests;",
        "#[cfg(test)] use crate::b;",
        "impl A { #[cfg(test)] fn f() { crate::b::g() } }",
        "mod b {} mod inner { use super::b; m!(super::b::B); }",
        "pub(crate) fn f() { m!(\"crate::b\", pub(super) b) }",
    ] {
        assert!(!uses_b(code), "{code}");
    }
}
