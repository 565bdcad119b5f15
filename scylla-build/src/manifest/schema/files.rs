//! What a compiler is told, for a whole library or in a `[library.….files."…"]` table.

use super::{Key, Reader, Text, Value, example, names};

pub const FILE_KEYS: [&str; 3] = ["include", "defines", "flags"];

#[derive(Default)]
pub struct Options {
    pub include: Vec<Text>,
    /// As compiler arguments.
    pub defines: Vec<String>,
    pub flags: Vec<Text>,
}

pub struct FileTable {
    /// A path or a glob.
    pub files: Text,
    pub options: Options,
}

impl Reader<'_> {
    /// In the order in which they are written.
    pub(super) fn files(&mut self, value: &Value<'_>) -> Vec<FileTable> {
        let help = example("files");
        let mut tables = Vec::new();
        for (name, value) in self.entries("files", value, &help) {
            let files = Text {
                text: name.get_ref().to_string(),
                span: self.span(name.span()),
            };
            let mut options = Options::default();
            for (key, value) in self.entries(&files.text, value, &help) {
                if !self.option(key, value, &mut options) {
                    let message = format!("unknown key `{}` for `{}`", key.get_ref(), files.text);
                    let help = names::suggest(key.get_ref(), &FILE_KEYS, "the keys are");
                    self.error(key.span(), message, help);
                }
            }
            tables.push(FileTable { files, options });
        }
        tables.sort_by_key(|table| table.files.span.start);
        tables
    }

    /// Whether `key` is one of [`FILE_KEYS`].
    pub(super) fn option(&mut self, key: &Key<'_>, value: &Value<'_>, to: &mut Options) -> bool {
        match key.get_ref().as_ref() {
            "include" => to.include.extend(self.strings("include", value)),
            "defines" => to.defines.extend(self.defines(value)),
            "flags" => to.flags.extend(self.strings("flags", value)),
            _ => return false,
        }
        true
    }
}
