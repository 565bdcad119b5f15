//! Edits of the user's `Cargo.toml` that keep its comments and layout.

use std::ops::Range;
use std::path::Path;

use toml_edit::{Document, DocumentMut, Item, Key, Value};
use toml_parser::Source;
use toml_parser::lexer::{Token, TokenKind};

use super::changes::Changes;
use super::text::{self, Cuts};
use crate::diagnostic::Diagnostic;

const KINDS: [&str; 5] = [
    "dependencies",
    "dev-dependencies",
    "build-dependencies",
    // Editions before 2024 allow these.
    "dev_dependencies",
    "build_dependencies",
];

pub struct CargoToml<'a> {
    path: &'a Path,
    document: Document<String>,
}

impl<'a> CargoToml<'a> {
    pub fn open(path: &'a Path, changes: &mut Changes) -> Result<Self, Diagnostic> {
        let document = parse(path, &changes.read(path)?)?;
        Ok(Self { path, document })
    }

    pub fn has(&self, kind: &str, name: &str) -> bool {
        self.document
            .get(kind)
            .is_some_and(|it| it.get(name).is_some())
    }

    /// Whether `package.build` names the build script, or turns it off.
    pub fn configures_build_script(&self) -> bool {
        self.has("package", "build")
    }

    /// A dependency that is there already stays as it is.
    pub fn add(&mut self, kind: &str, name: &str, source: impl Into<Value>) {
        if !self.has(kind, name) {
            let mut edited: DocumentMut = self.document.clone().into_mut();
            let table = edited.entry(kind).or_insert_with(toml_edit::table);
            table[name] = Item::Value(source.into());
            self.set_text(text::patched(self.document.raw(), &edited.to_string()));
        }
    }

    pub fn add_bytemuck(&mut self) {
        self.add("dependencies", "bytemuck", "1");
    }

    /// Removes a dependency of any kind and target, and its features from the package's own.
    pub fn remove(&mut self, name: &str) {
        while let Some(mention) = self.first_mention(name) {
            self.set_text(without(self.document.raw(), mention));
        }
    }

    pub fn save(self, changes: &mut Changes) {
        changes.update(self.path.to_owned(), self.document.raw().to_owned());
    }

    fn set_text(&mut self, text: String) {
        self.document = Document::parse(text).expect("our edits keep the syntax");
    }

    fn first_mention(&self, name: &str) -> Option<Range<usize>> {
        let root = self.document.as_item();
        let scopes = children(root.get("target")).chain([root]);
        let mut tables = scopes.flat_map(|scope| KINDS.iter().filter_map(|it| scope.get(it)));
        let dependency = tables.find_map(|it| it.as_table_like()?.get_key_value(name));
        let names_it =
            |entry: &str| entry.trim_start_matches("dep:").split(['/', '?']).next() == Some(name);
        let lists = children(root.get("features")).filter_map(Item::as_array);
        let feature = lists.flatten().find(|it| it.as_str().is_some_and(names_it));
        match dependency {
            Some((key, item)) => innermost(key, item),
            None => feature?.span(),
        }
    }
}

pub fn parse(path: &Path, text: &str) -> Result<Document<String>, Diagnostic> {
    Document::parse(text.to_owned()).map_err(|error| {
        let message = format!("{} is not valid TOML", path.display());
        Diagnostic::error(message, "correct its syntax").note(error.to_string().trim())
    })
}

fn children(table: Option<&Item>) -> impl Iterator<Item = &Item> {
    let table = table.and_then(Item::as_table_like);
    table.into_iter().flat_map(|it| it.iter()).map(|(_, it)| it)
}

/// One `key = value` of an item, which may be spread over many, or at last its `[header]`.
fn innermost(key: &Key, item: &Item) -> Option<Range<usize>> {
    let spread = item.as_table_like();
    let Some(table) = spread.filter(|it| item.is_table() || it.is_dotted()) else {
        return Some(key.span()?.start..item.span()?.end);
    };
    match table.iter().next() {
        Some((name, item)) => innermost(table.key(name)?, item),
        None => item.span(),
    }
}

/// Also takes out the dotted keys that lead to the range, and one comma beside it.
fn without(text: &str, range: Range<usize>) -> String {
    use TokenKind::{Comma, Comment, Dot, Newline, Whitespace};
    let mut tokens = Source::new(text).lex().into_vec();
    tokens.retain(|it| !matches!(it.kind(), Whitespace | Newline | Comment));
    let is = |index: usize, kind| tokens.get(index).map(Token::kind) == Some(kind);
    let mut first = tokens.partition_point(|it| it.span().start() < range.start);
    let mut end = tokens.partition_point(|it| it.span().start() < range.end);
    while first >= 2 && is(first - 1, Dot) {
        first -= 2;
    }
    if is(end, Comma) {
        end += 1;
    } else if first >= 1 && is(first - 1, Comma) {
        first -= 1;
    }
    let mut cuts = Cuts::default();
    cuts.remove((tokens[first..end].iter()).map(|it| it.span().start()..it.span().end()));
    cuts.apply(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edited(text: &str, edit: impl FnOnce(&mut CargoToml)) -> String {
        let path = Path::new("Cargo.toml");
        let document = parse(path, text).unwrap();
        let mut cargo_toml = CargoToml { path, document };
        edit(&mut cargo_toml);
        cargo_toml.document.raw().to_owned()
    }

    #[test]
    fn removing_keeps_every_comment_and_every_other_byte() {
        for (before, after) in [
            (
                "\u{feff}[dependencies]\r\n# 1\nx = '1' # 2\r\nxy = '#'\nx2 = '1'",
                "\u{feff}[dependencies]\r\n# 1\n# 2\r\nxy = '#'\nx2 = '1'",
            ),
            (
                "# 1\n[dependencies.x] # 2\n# 3\npath = '#'\nfeatures = [\n  'a', # 4\n]\n[lib]\n",
                "# 1\n# 2\n# 3\n# 4\n[lib]\n",
            ),
            (
                "[dependencies]\nx.path = 'p'\ny = '1'\n# 1\n\"x\" . version = '1'\n",
                "[dependencies]\ny = '1'\n# 1\n",
            ),
            ("dependencies.x.path = 'p'\n[lib]", "[lib]"),
            (
                "dependencies = { x = { path = 'p' }, y = '1' }\nbuild-dependencies = { y = '1', x.path = 'p' }",
                "dependencies = { y = '1' }\nbuild-dependencies = { y = '1' }",
            ),
            (
                "[target.'cfg(unix)'.dev-dependencies]\n  x = '1'\n",
                "[target.'cfg(unix)'.dev-dependencies]\n",
            ),
            (
                "[features]\na = ['x/b', 'y', 'dep:x']\nb = [\n  # 1\n  'x?/b', # 2\n  'xy',\n]\n",
                "[features]\na = ['y']\nb = [\n  # 1\n  # 2\n  'xy',\n]\n",
            ),
        ] {
            assert_eq!(edited(before, |it| it.remove("x")), after);
        }
    }

    #[test]
    fn adding_keeps_the_mark_and_mixed_line_endings() {
        assert_eq!(
            edited(
                "\u{feff}# 1\n[dependencies]\r\ny = '1'\r\n\n[lib]\n",
                |it| it.add_bytemuck()
            ),
            "\u{feff}# 1\n[dependencies]\r\ny = '1'\r\nbytemuck = \"1\"\r\n\n[lib]\n"
        );
    }
}
