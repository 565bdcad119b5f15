//! The text of every file that a diagnostic may point into.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FileId(u32);

/// A range of bytes in one file. Inside a macro it is the place where the macro is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

#[derive(Clone)]
pub struct SourceFile {
    pub path: PathBuf,
    /// As saved, which need not be UTF-8.
    pub bytes: Vec<u8>,
}

#[derive(Clone, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
    pub lookups: Lookups,
}

/// What the preprocessor looked for, which decides the program as the text of its files does.
#[derive(Clone, Default)]
pub struct Lookups {
    pub present: BTreeSet<PathBuf>,
    pub absent: BTreeSet<PathBuf>,
    /// Those that are present and that `#embed` may have read, with their contents.
    pub embedded: BTreeMap<PathBuf, Vec<u8>>,
}

impl Lookups {
    /// Whether there is such a file.
    pub fn look(&mut self, path: &Path) -> bool {
        let is_present = path.is_file();
        let list = if is_present {
            &mut self.present
        } else {
            &mut self.absent
        };
        list.insert(path.components().collect());
        is_present
    }
}

/// Gives a file whose lines end in CR alone the LF that later stages look for.
pub fn with_line_feeds(bytes: &[u8]) -> Vec<u8> {
    if bytes.contains(&b'\n') {
        return bytes.to_vec();
    }
    let mended = |&byte| if byte == b'\r' { b'\n' } else { byte };
    bytes.iter().map(mended).collect()
}

/// As clang counts them: LF, CRLF or a lone CR.
pub fn count_line_ends(bytes: &[u8]) -> usize {
    let ends_line = |at: &usize| match bytes[*at] {
        b'\r' => bytes.get(at + 1) != Some(&b'\n'),
        byte => byte == b'\n',
    };
    (0..bytes.len()).filter(ends_line).count()
}

impl Sources {
    /// The id of `path`; `read` runs only the first time that the path is seen.
    pub fn intern(&mut self, path: &Path, read: impl FnOnce() -> Vec<u8>) -> FileId {
        let known = self.files.iter().position(|file| file.path == path);
        let index = known.unwrap_or_else(|| {
            self.files.push(SourceFile {
                path: path.to_owned(),
                bytes: read(),
            });
            self.files.len() - 1
        });
        FileId(index as u32)
    }

    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    pub fn files(&self) -> impl Iterator<Item = &SourceFile> {
        self.files.iter()
    }
}
