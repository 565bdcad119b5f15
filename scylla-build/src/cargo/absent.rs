//! Makes Cargo build again when a file appears.
//!
//! Told to watch a missing file, Cargo reruns every build. Told to watch its folder, it reruns for
//! any edit there, and for every build if the target folder is inside. But its scan of a folder
//! follows links and passes over broken ones, so we give it a folder with a link to each such file.

use std::collections::BTreeSet;
use std::fs::File;
use std::io;
use std::path::{self, Path, PathBuf};
use std::time::SystemTime;

use crate::files::make_empty_folder;

pub fn write_links(files: &BTreeSet<PathBuf>, folder: &Path) -> io::Result<()> {
    make_empty_folder(folder)?;
    for (index, file) in files.iter().filter(|it| !it.is_dir()).enumerate() {
        link(&path::absolute(file)?, &folder.join(index.to_string()))?;
    }
    // The folder's own time counts too, and would be later than the start of this build.
    File::open(folder)?.set_modified(SystemTime::UNIX_EPOCH)
}

#[cfg(unix)]
fn link(file: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(file, link)
}

#[cfg(not(unix))]
fn link(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
