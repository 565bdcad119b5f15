//! The text of every file that a diagnostic may point into.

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
