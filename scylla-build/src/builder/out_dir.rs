//! The output folder. A library is a folder `name/` of modules and a file `name.include.rs` that
//! declares it, because an included file cannot start with inner attributes but a module can.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::translate::GeneratedFile;

const DECLARATION_SUFFIX: &str = ".include.rs";

/// A program need not use a whole API, and cannot edit the Rust to suit its own taste.
const ALLOWED_LINTS: &str =
    "dead_code, unused_imports, missing_docs, clippy::all, clippy::pedantic";

pub struct OutDir<'a>(pub &'a Path);

impl OutDir<'_> {
    pub fn root(&self, library: &str) -> PathBuf {
        self.0.join(library).join("mod.rs")
    }

    /// For what the C compiler reads and writes.
    pub fn c_folder(&self, library: &str) -> PathBuf {
        self.0.join(library).join("opaque-c")
    }

    fn remove_c_folder(&self, library: &str) -> io::Result<()> {
        match fs::remove_dir_all(self.c_folder(library)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            other => other,
        }
    }

    pub fn declaration(&self, library: &str) -> PathBuf {
        self.0.join(format!("{library}{DECLARATION_SUFFIX}"))
    }

    pub fn write(&self, library: &str, files: &[GeneratedFile]) -> io::Result<()> {
        let folder = self.0.join(library);
        fs::create_dir_all(&folder)?;
        // First, so that the folder is known to be ours even if we are interrupted.
        let declaration = format!("#[allow({ALLOWED_LINTS})]\npub mod {library};\n");
        write_if_changed(&self.declaration(library), &declaration)?;
        remove_modules(&folder, |name| files.iter().all(|file| file.name != name))?;
        if files.iter().all(|file| file.name != "ffi_bindings.rs") {
            self.remove_c_folder(library)?;
        }
        files
            .iter()
            .try_for_each(|file| write_if_changed(&folder.join(&file.name), &file.text))
    }

    /// Removes the libraries that we wrote earlier and `is_stale` picks. Other files stay.
    pub fn remove(&self, is_stale: impl Fn(&str) -> bool) -> io::Result<()> {
        for name in file_names(self.0)? {
            let library = name.strip_suffix(DECLARATION_SUFFIX);
            if let Some(library) = library.filter(|library| is_stale(library)) {
                let folder = self.0.join(library);
                remove_modules(&folder, |_| true)?;
                self.remove_c_folder(library)?;
                if folder.is_dir() && file_names(&folder)?.is_empty() {
                    fs::remove_dir(&folder)?;
                }
                fs::remove_file(self.declaration(library))?;
            }
        }
        Ok(())
    }
}

pub fn write_if_changed(path: &Path, text: &str) -> io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    fs::write(path, text)
}

fn remove_modules(folder: &Path, is_stale: impl Fn(&str) -> bool) -> io::Result<()> {
    file_names(folder)?
        .iter()
        .filter(|name| name.ends_with(".rs") && is_stale(name))
        .try_for_each(|name| fs::remove_file(folder.join(name)))
}

fn file_names(folder: &Path) -> io::Result<Vec<String>> {
    match fs::read_dir(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Vec::new()),
        entries => entries?
            .map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()))
            .collect(),
    }
}
