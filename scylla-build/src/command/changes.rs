//! Changes to the user's files. All are gathered, and so checked, before the first is made.

use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use serde::Serialize;

use super::paths;
use super::shell::{Shell, status_line};
use crate::diagnostic::Diagnostic;

pub struct Changes<'a> {
    /// Paths are shown relative to this.
    base: &'a Path,
    /// `None` removes the file.
    files: Vec<(PathBuf, Option<String>)>,
}

#[derive(Serialize)]
struct Change {
    action: &'static str,
    path: String,
    dry_run: bool,
}

impl<'a> Changes<'a> {
    pub fn new(base: &'a Path) -> Self {
        let files = Vec::new();
        Self { base, files }
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    /// Fails if anything has that name already.
    pub fn create(&mut self, path: PathBuf, text: String) -> Result<(), Diagnostic> {
        self.require_absent(&path)?;
        self.files.push((path, Some(text)));
        Ok(())
    }

    pub fn require_absent(&self, path: &Path) -> Result<(), Diagnostic> {
        match path.symlink_metadata() {
            Err(_) => Ok(()),
            Ok(_) => Err(Diagnostic::error(
                format!("{} exists already", paths::relative(path, self.base)),
                "move it out of the way; nothing has been changed",
            )),
        }
    }

    /// For a file that is ours, or whose new text was made from its old.
    pub fn update(&mut self, path: PathBuf, text: String) {
        if !fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            self.files.push((path, Some(text)));
        }
    }

    pub fn remove(&mut self, path: PathBuf) {
        self.files.push((path, None));
    }

    pub fn apply(self, dry_run: bool, shell: &Shell) -> Result<(), Diagnostic> {
        for (path, text) in &self.files {
            let change = Change {
                action: match text {
                    None => "remove",
                    Some(_) if path.exists() => "update",
                    Some(_) => "create",
                },
                path: paths::relative(path, self.base),
                dry_run,
            };
            match text {
                _ if dry_run => Ok(()),
                Some(text) => write(path, text),
                None => fs::remove_file(path),
            }
            .map_err(|error| unwritable(path, &error))?;
            shell.report("change", &change);
        }
        Ok(())
    }
}

impl fmt::Display for Change {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verb = match self.dry_run {
            true => format!("Would {}", self.action),
            false => format!("{}{}d", self.action[..1].to_uppercase(), &self.action[1..]),
        };
        out.write_str(&status_line(&verb, &self.path))
    }
}

/// A full disk or an interruption leaves the old text or the new, never a part of either.
fn write(path: &Path, text: &str) -> io::Result<()> {
    let path = paths::real(path);
    fs::create_dir_all(path.parent().unwrap_or(&path))?;
    let permissions = fs::metadata(&path).map(|it| it.permissions()).ok();
    if permissions.as_ref().is_some_and(|it| it.readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let draft = path.with_added_extension(format!("scylla-{}", std::process::id()));
    fs::write(&draft, text)
        .and_then(|()| permissions.map_or(Ok(()), |it| fs::set_permissions(&draft, it)))
        .and_then(|()| fs::rename(&draft, &path))
        .inspect_err(|_| drop(fs::remove_file(&draft)))
}

pub fn unwritable(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(
        format!("cannot write to {}: {error}", path.display()),
        "check that it is writable and that its disk has room",
    )
}

pub fn read(path: &Path) -> Result<String, Diagnostic> {
    fs::read_to_string(path).map_err(|error| {
        Diagnostic::error(
            format!("cannot read {}: {error}", path.display()),
            "check the path, and that the file is readable UTF-8",
        )
    })
}

/// `old` and then `new`, with a blank line between them and `old`'s kind of line ending.
pub fn appended(old: &str, new: &str) -> String {
    let gap = match old {
        "" => "",
        _ if old.ends_with('\n') => "\n",
        _ => "\n\n",
    };
    old.to_owned() + &with_line_endings_of(old, &format!("{gap}{new}"))
}

pub fn with_line_endings_of(model: &str, text: &str) -> String {
    match model.contains("\r\n") {
        true => text.replace("\r\n", "\n").replace('\n', "\r\n"),
        false => text.to_owned(),
    }
}
