//! Changes to the user's files. All are gathered, and so checked, before the first is made, and then
//! all are made or none.

mod journal;
mod step;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use serde::Serialize;

use super::paths;
use super::shell::{Shell, status_line};
use crate::diagnostic::Diagnostic;
pub use journal::Journal;
use step::Step;

pub struct Changes<'a> {
    /// Paths are shown relative to this.
    base: &'a Path,
    /// What each file held when we first looked, by its real path. `None` if it was not there.
    seen: BTreeMap<PathBuf, Option<String>>,
    steps: Vec<Step>,
}

#[derive(Serialize)]
struct Change {
    action: &'static str,
    path: String,
    dry_run: bool,
}

impl<'a> Changes<'a> {
    pub fn new(base: &'a Path) -> Self {
        Self {
            base,
            seen: BTreeMap::new(),
            steps: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    /// From now on, an edit of this file is noticed instead of overwritten.
    pub fn watch(&mut self, path: &Path) -> Option<String> {
        let seen = self.seen.entry(paths::real(path));
        seen.or_insert_with(|| fs::read_to_string(path).ok())
            .clone()
    }

    /// For a file whose new text will be made from this.
    pub fn read(&mut self, path: &Path) -> Result<String, Diagnostic> {
        self.watch(path).map_or_else(|| read(path), Ok)
    }

    /// Fails if anything else has that name already.
    pub fn create(&mut self, path: PathBuf, text: String) -> Result<(), Diagnostic> {
        if self.watch(&path).as_ref() != Some(&text) {
            self.require_absent(&path)?;
        }
        self.update(path, text);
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

    /// For a file that is ours, or that [`Self::read`] has given. A link stays, and its file changes.
    pub fn update(&mut self, path: PathBuf, text: String) {
        let (old, new) = (self.watch(&path), Some(text));
        if old != new {
            let path = paths::real(&path);
            self.steps.push(Step { path, old, new });
        }
    }

    /// A link goes, and its file stays.
    pub fn remove(&mut self, path: PathBuf) {
        let (old, new) = (self.watch(&path), None);
        self.steps.push(Step { path, old, new });
    }

    pub fn apply(self, dry_run: bool, shell: &Shell) -> Result<(), Diagnostic> {
        let change = |step: &Step| Change {
            action: match (&step.old, &step.new) {
                (_, None) => "remove",
                (Some(_), _) => "update",
                (None, _) => "create",
            },
            path: paths::relative(&step.path, self.base),
            dry_run,
        };
        let changes: Vec<_> = self.steps.iter().map(change).collect();
        if !dry_run {
            Journal::of(self.base, shell.subcommand).carry_out(self.steps)?;
        }
        for change in changes {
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

pub fn unwritable(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(
        format!("cannot write to {}: {error}", path.display()),
        "check that it is writable and that its disk has room, and run the command again",
    )
}

pub fn overtaken(path: &Path) -> Diagnostic {
    Diagnostic::error(
        format!("{} has changed while this command ran", path.display()),
        "run the command again; nothing has been changed",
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
