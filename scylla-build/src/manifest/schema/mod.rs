//! The keys of the manifest and their types. Reading goes on after an error, to report them all.

mod conditions;
mod defines;
mod document;
mod files;
mod functions;
mod signatures;
#[cfg(test)]
mod tests;
mod types;
mod values;

use std::ops::Range;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::{EXAMPLE, names};
use crate::cargo::configuration::Configuration;
use crate::diagnostic::Diagnostic;
use crate::library::{NamePattern, SignatureTable};
use crate::source::{FileId, Span};
use crate::type_facts::TypeTable;
use document::Decoded;
pub use files::{FileTable, Options};

/// Each key of a library, with a value that shows its type.
const KEYS: [(&str, &str); 13] = [
    ("sources", r#"["c/*.c"]"#),
    ("include", r#"["c/include"]"#),
    (
        "defines",
        r#"{ NO_STDIO = true, LEVEL = 9, NAME = "text" }"#,
    ),
    ("flags", r#"["-std=gnu11"]"#),
    ("files", r#"{ "c/fast.c" = { defines = { LEVEL = 9 } } }"#),
    ("api", r#"["my_function", "my_prefix_*"]"#),
    ("opaque", r#"["aes.c", "slow_path_*"]"#),
    ("on-unsupported", r#""error""#),
    ("std", "false"),
    ("types", "{ my_struct = { slice = true } }"),
    ("signatures", "{ encrypt = { key = { length = 32 } } }"),
    ("expose", r#"["my_function", "my_prefix_*"]"#),
    ("functions", r#"{ randombytes = { rust = "crate::fill" } }"#),
];

type Key<'a> = Spanned<DeString<'a>>;
type Value<'a> = Spanned<DeValue<'a>>;

#[derive(Clone)]
pub struct Text {
    pub text: String,
    pub span: Span,
}

impl AsRef<str> for Text {
    fn as_ref(&self) -> &str {
        &self.text
    }
}

pub struct LibraryTable {
    pub name: Text,
    pub sources: Vec<Text>,
    pub options: Options,
    pub files: Vec<FileTable>,
    pub api: Option<Vec<NamePattern>>,
    pub types: Vec<TypeTable>,
    pub signatures: Vec<SignatureTable>,
    pub allows_std: bool,
    pub boundary: crate::library::Boundary,
    /// The keys of the `cfg(…)` tables that have added to it.
    pub conditions: Vec<String>,
    pub is_valid: bool,
}

impl LibraryTable {
    fn new(name: Text) -> Self {
        Self {
            name,
            sources: Vec::new(),
            options: Options::default(),
            files: Vec::new(),
            api: None,
            types: Vec::new(),
            signatures: Vec::new(),
            allows_std: true,
            boundary: Default::default(),
            conditions: Vec::new(),
            is_valid: false,
        }
    }
}

/// What conditions are tested against.
pub struct Context<'a> {
    pub configuration: &'a Configuration<'a>,
    /// Those that the crate declares, if the manifest is in one.
    pub features: Option<Vec<String>>,
    /// The crate's own `cfg`s, as rustc's `--check-cfg` takes them.
    pub cfgs: Vec<String>,
    /// A folder that rustc may write to.
    pub scratch: &'a Path,
}

pub fn parse(
    file: FileId,
    bytes: &[u8],
    context: &Context,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<LibraryTable> {
    let mut reader = Reader {
        file,
        context,
        diagnostics,
    };
    let decoded = Decoded::new(bytes);
    match reader.document(bytes, &decoded) {
        Some(root) => reader.libraries(&root),
        None => Vec::new(),
    }
}

struct Reader<'a> {
    file: FileId,
    context: &'a Context<'a>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Reader<'_> {
    fn libraries(&mut self, root: &DeTable<'_>) -> Vec<LibraryTable> {
        let errors_before = self.diagnostics.len();
        let mut tables = Vec::new();
        for (key, value) in root {
            match value.get_ref().as_table() {
                Some(libraries) if key.get_ref() == "library" => {
                    for (name, value) in libraries {
                        tables.extend(self.library(name, value));
                    }
                }
                _ => self.misplaced(key),
            }
        }
        if tables.is_empty() && self.diagnostics.len() == errors_before {
            let help = format!("add one:\n{EXAMPLE}");
            self.error(0..0, "the manifest has no library", help);
        }
        tables
    }

    fn misplaced(&mut self, key: &Key<'_>) {
        self.error(
            key.span(),
            format!(
                "expected a `[library.<name>]` table, found `{}`",
                key.get_ref()
            ),
            format!("every setting belongs to a named library:\n{EXAMPLE}"),
        );
    }

    fn library(&mut self, name: &Key<'_>, value: &Value<'_>) -> Option<LibraryTable> {
        let Some(entries) = value.get_ref().as_table() else {
            self.misplaced(name);
            return None;
        };
        let errors_before = self.diagnostics.len();
        let mut table = LibraryTable::new(self.library_name(name));
        let mut conditional = Vec::new();
        for (key, value) in entries {
            match conditions::is_condition(key) {
                true => conditional.push((key, value)),
                false => self.entry(key, value, &mut table),
            }
        }
        // Of two values for one macro, the one that is written later counts.
        conditional.sort_by_key(|(key, _)| key.span().start);
        for (key, value) in conditional {
            self.conditional(key, value, &mut table);
        }
        // A misspelt or mistyped `sources` has its own error already.
        if table.sources.is_empty() && self.diagnostics.len() == errors_before {
            let message = format!("library `{}` has no sources", name.get_ref());
            self.error(name.span(), message, example("sources"));
        }
        table.is_valid = self.diagnostics.len() == errors_before;
        Some(table)
    }

    fn library_name(&mut self, name: &Key<'_>) -> Text {
        let (text, span) = (name.get_ref().to_string(), self.span(name.span()));
        if !names::is_module_name(&text) {
            let error = names::not_a_library_name(&text);
            self.diagnostics.push(error.at(span));
        }
        Text { text, span }
    }

    fn entry(&mut self, key: &Key<'_>, value: &Value<'_>, table: &mut LibraryTable) {
        if self.option(key, value, &mut table.options) {
            return;
        }
        match key.get_ref().as_ref() {
            "sources" => table.sources.extend(self.strings("sources", value)),
            "files" => table.files.extend(self.files(value)),
            "api" => table.api.get_or_insert_default().extend(self.api(value)),
            "std" => table.allows_std = self.flag("std", value).unwrap_or(true),
            "types" => table.types = self.types(value),
            "signatures" => table.signatures = self.signatures(value),
            "opaque" => table.boundary.opaque.extend(self.patterns("opaque", value)),
            "on-unsupported" => table.boundary.on_unsupported = self.on_unsupported(value),
            "expose" => table.boundary.expose = self.patterns("expose", value),
            "functions" => table.boundary.functions = self.functions(value),
            unknown => self.error(
                key.span(),
                format!("unknown key `{unknown}` in library `{}`", table.name.text),
                names::suggest(unknown, &KEYS.map(|(key, _)| key), "the keys are"),
            ),
        }
    }

    fn api(&mut self, value: &Value<'_>) -> Vec<NamePattern> {
        if matches!(value.get_ref(), DeValue::Array(list) if list.is_empty()) {
            self.error(
                value.span(),
                "`api` is empty, so there is nothing to translate",
                "name a function, or remove `api` to get all with external linkage",
            );
        }
        self.patterns("api", value)
    }

    fn error(&mut self, at: Range<usize>, message: impl Into<String>, help: impl Into<String>) {
        let span = self.span(at);
        self.diagnostics
            .push(Diagnostic::error(message, help).at(span));
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span {
            file: self.file,
            start: range.start as u32,
            end: range.end as u32,
        }
    }
}

pub fn invalid_glob(text: &str, error: &glob::PatternError) -> Diagnostic {
    Diagnostic::error(
        format!("`{text}` is not a valid glob: {}", error.msg),
        "`*` matches any text, `?` one character and `[ab]` one of several",
    )
}

fn example(key: &str) -> String {
    let value = KEYS.iter().find(|(name, _)| *name == key);
    let value = value.map_or("…", |(_, value)| value);
    format!("write it like this: {key} = {value}")
}
