//! Makes several steps as one, with an undo log, which is saved before the first step and removed
//! after the last. A run that fails takes its steps back, and one that is killed leaves that to the
//! next, which then starts afresh.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::step::Step;
use super::{overtaken, unwritable};
use crate::command::paths;
use crate::diagnostic::Diagnostic;
use crate::files::unless_absent;

/// Each subcommand has its own, so that only a retry undoes anything.
pub struct Journal<'a> {
    subcommand: &'a str,
    folder: PathBuf,
    path: PathBuf,
}

#[derive(Default, Serialize, Deserialize)]
struct Log {
    /// The crate, which may be moved or copied with its journal.
    folder: PathBuf,
    steps: Vec<Step>,
    new_folders: BTreeSet<PathBuf>,
}

impl<'a> Journal<'a> {
    pub fn of(folder: &Path, subcommand: &'a str) -> Self {
        let folder = paths::real(folder);
        Self {
            subcommand,
            path: folder.join(format!(".scylla-unfinished-{subcommand}")),
            folder,
        }
    }

    pub(super) fn carry_out(&self, steps: Vec<Step>) -> Result<(), Diagnostic> {
        let new_folders = steps.iter().flat_map(Step::missing_folders);
        let log = Log {
            folder: self.folder.clone(),
            new_folders: new_folders.map(Path::to_owned).collect(),
            steps,
        };
        // A single write is made or not, and needs no right to write in the crate's own folder.
        if let [] | [Step { new: Some(_), .. }] = log.steps[..] {
            return log.carry_out().and(log.settle());
        }
        let failed = |error| unwritable(&self.path, &error);
        let mut file = File::create_new(&self.path).map_err(failed)?;
        let outcome = (log.save(&mut file).map_err(failed)).and_then(|()| log.carry_out());
        let settled = log.settle().and_then(|()| self.remove());
        outcome.and(settled)
    }

    /// Clears up after a run that was killed, and says whether there was one.
    pub fn recover(&self, may_write: bool) -> Result<bool, Diagnostic> {
        let Ok(mut file) = File::open(&self.path) else {
            return Ok(false);
        };
        if !may_write {
            return Err(Diagnostic::error(
                format!("an earlier `{}` was interrupted", self.subcommand),
                format!("to finish it, run `cargo scylla {}` again", self.subcommand),
            ));
        }
        let mut saved = Vec::new();
        // This waits for a run that is still alive, whose log then has nothing to undo.
        let read = file.lock().and_then(|()| file.read_to_end(&mut saved));
        read.map_err(|error| unwritable(&self.path, &error))?;
        // No step is begun until the log is whole.
        let log: Log = serde_json::from_slice(&saved).unwrap_or_default();
        log.moved_to(&self.folder).settle()?;
        self.remove().map(|()| true)
    }

    fn remove(&self) -> Result<(), Diagnostic> {
        unless_absent(fs::remove_file(&self.path)).map_err(|error| unwritable(&self.path, &error))
    }
}

impl Log {
    fn save(&self, file: &mut File) -> io::Result<()> {
        file.lock()?;
        file.write_all(&serde_json::to_vec(self)?)?;
        file.sync_all()
    }

    fn moved_to(mut self, folder: &Path) -> Self {
        let moved = |path: &PathBuf| match path.strip_prefix(&self.folder) {
            Ok(inside) => folder.join(inside),
            Err(_) => path.clone(),
        };
        for step in &mut self.steps {
            step.path = moved(&step.path);
        }
        self.new_folders = self.new_folders.iter().map(moved).collect();
        self
    }

    fn carry_out(&self) -> Result<(), Diagnostic> {
        for step in &self.steps {
            step.prepare().map_err(|it| unwritable(&step.path, &it))?;
        }
        if let Some(step) = self.steps.iter().find(|it| !it.is_pending()) {
            return Err(overtaken(&step.path));
        }
        for step in &self.steps {
            step.make().map_err(|it| unwritable(&step.path, &it))?;
        }
        Ok(())
    }

    /// Undoes the steps unless the last was made, or the user has since done it by hand. Either way,
    /// no draft is left.
    fn settle(&self) -> Result<(), Diagnostic> {
        let is_unfinished = self.steps.last().is_some_and(Step::is_pending);
        for step in self.steps.iter().rev() {
            let undone = if is_unfinished { step.undo() } else { Ok(()) };
            (undone.and_then(|()| step.discard_draft()))
                .map_err(|it| unwritable(&step.path, &it))?;
        }
        for folder in self.new_folders.iter().rev() {
            // This fails for one that holds anything.
            let _ = fs::remove_dir(folder);
        }
        Ok(())
    }
}
