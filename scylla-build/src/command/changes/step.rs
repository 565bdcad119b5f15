//! The change of one file. It goes through a draft, so the file is always whole.

use std::ffi::OsString;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::files::unless_absent;

/// `None` stands for no file.
#[derive(Serialize, Deserialize)]
pub struct Step {
    pub path: PathBuf,
    pub old: Option<String>,
    pub new: Option<String>,
}

impl Step {
    /// Holds the new text until it is moved into place, or a removed file until all is done.
    fn draft(&self) -> PathBuf {
        let mut name = OsString::from(".");
        name.push(self.path.file_name().unwrap_or_default());
        name.push(".scylla-draft");
        self.path.with_file_name(name)
    }

    fn holds(&self, text: &Option<String>) -> bool {
        match text {
            Some(text) => fs::read(&self.path).is_ok_and(|it| it == text.as_bytes()),
            None => self.path.symlink_metadata().is_err(),
        }
    }

    /// Whether the file is as it was when the step was planned.
    pub fn is_pending(&self) -> bool {
        self.holds(&self.old)
    }

    /// Does all that needs room or permission, and leaves the file alone.
    pub fn prepare(&self) -> io::Result<()> {
        if let Ok(metadata) = self.path.metadata() {
            // Renaming asks only the folder, and the superuser may open anything.
            File::options().read(true).write(true).open(&self.path)?;
            if metadata.permissions().readonly() {
                return Err(io::Error::new(
                    ErrorKind::PermissionDenied,
                    "it is read-only",
                ));
            }
        }
        self.new.as_ref().map_or(Ok(()), |it| self.write_draft(it))
    }

    pub fn make(&self) -> io::Result<()> {
        match self.new {
            Some(_) => fs::rename(self.draft(), &self.path),
            None => fs::rename(&self.path, self.draft()),
        }
    }

    /// Leaves a file that is not exactly as [`Self::make`] left it.
    pub fn undo(&self) -> io::Result<()> {
        match (&self.old, &self.new) {
            _ if !self.holds(&self.new) => Ok(()),
            (_, None) => unless_absent(fs::rename(self.draft(), &self.path)),
            (None, _) => fs::remove_file(&self.path),
            (Some(old), _) => self.write_draft(old).and_then(|()| self.make()),
        }
    }

    pub fn discard_draft(&self) -> io::Result<()> {
        let draft = self.draft();
        match draft.symlink_metadata() {
            Ok(_) => fs::remove_file(draft),
            Err(_) => Ok(()),
        }
    }

    /// The folders that the file needs, innermost first.
    pub fn missing_folders(&self) -> impl Iterator<Item = &Path> {
        self.path.ancestors().skip(1).take_while(|it| !it.exists())
    }

    fn write_draft(&self, text: &str) -> io::Result<()> {
        fs::create_dir_all(self.path.with_file_name(""))?;
        self.discard_draft()?;
        let mut draft = File::create_new(self.draft())?;
        if let Ok(original) = self.path.metadata() {
            copy_access(&original, &draft)?;
        }
        draft.write_all(text.as_bytes())?;
        draft.sync_all()
    }
}

fn copy_access(original: &Metadata, draft: &File) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Not every user may give a file away, and such a user's editor could not either.
        let _ = fchown(draft, None, Some(original.gid()));
        let _ = fchown(draft, Some(original.uid()), None);
    }
    draft.set_permissions(original.permissions())
}
