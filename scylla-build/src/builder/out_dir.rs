//! The output folder. A library is a folder `name/` of modules and a file `name.include.rs` that
//! declares it, because an included file cannot start with inner attributes but a module can.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::files::{unless_absent, write_if_changed};
use crate::generated::GeneratedFile;
use crate::rust;

const DECLARATION_SUFFIX: &str = ".include.rs";

pub struct OutDir<'a>(pub &'a Path);

impl OutDir<'_> {
    pub fn root(&self, library: &str) -> PathBuf {
        self.0.join(library).join("mod.rs")
    }

    /// For what the C compiler reads and writes.
    pub fn c_folder(&self, library: &str) -> PathBuf {
        self.0.join(library).join("opaque-c")
    }

    pub fn remove_c_folder(&self, library: &str) -> io::Result<()> {
        unless_absent(fs::remove_dir_all(self.c_folder(library)))
    }

    pub fn declaration(&self, library: &str) -> PathBuf {
        self.0.join(format!("{library}{DECLARATION_SUFFIX}"))
    }

    /// Fails rather than replace Rust that we did not write.
    pub fn write(&self, library: &str, files: &[GeneratedFile]) -> io::Result<()> {
        let (folder, declaration) = (self.0.join(library), self.declaration(library));
        let old_modules = stems(&folder, ".rs")?;
        if !declaration.exists() && !old_modules.is_empty() {
            let reason = format!("its folder `{library}` holds Rust that Scylla did not write");
            return Err(io::Error::new(ErrorKind::AlreadyExists, reason));
        }
        fs::create_dir_all(&folder)?;
        // First, so that the folder is known to be ours even if we are interrupted.
        write_if_changed(&declaration, &rust::declaration(library))?;
        for module in old_modules {
            let name = module + ".rs";
            if files.iter().all(|file| file.name != name) {
                fs::remove_file(folder.join(name))?;
            }
        }
        for file in files {
            write_if_changed(&folder.join(&file.name), &file.text)?;
        }
        Ok(())
    }

    /// Removes the libraries that we wrote earlier and `is_stale` picks. Other files stay.
    pub fn remove(&self, is_stale: &dyn Fn(&String) -> bool) -> io::Result<()> {
        for library in stems(self.0, DECLARATION_SUFFIX)? {
            if is_stale(&library) {
                let folder = self.0.join(&library);
                for module in stems(&folder, ".rs")? {
                    fs::remove_file(folder.join(module + ".rs"))?;
                }
                self.remove_c_folder(&library)?;
                if folder.is_dir() && fs::read_dir(&folder)?.next().is_none() {
                    fs::remove_dir(&folder)?;
                }
                fs::remove_file(self.declaration(&library))?;
            }
        }
        Ok(())
    }
}

/// The names in `folder` that end with `suffix`, without it.
fn stems(folder: &Path, suffix: &str) -> io::Result<Vec<String>> {
    let mut stems = Vec::new();
    let entries = match fs::read_dir(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(stems),
        entries => entries?,
    };
    for entry in entries {
        if let Some(stem) = entry?.file_name().to_string_lossy().strip_suffix(suffix) {
            stems.push(stem.to_owned());
        }
    }
    Ok(stems)
}
