//! Translates each program in a process of its own, so that a hang or a crash is pinned on it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::outcome::Outcome;
use crate::program::Program;
use crate::{Result, process};

/// The harness's command that calls [`serve`].
pub const WORKER_COMMAND: &str = "translate-worker";

/// Generous, because the first `dep:` path may download crates.
const TIME_LIMIT: Duration = Duration::from_secs(240);

#[derive(Debug, Serialize, Deserialize)]
pub struct Translated {
    /// Where everything about this program is kept.
    pub folder: PathBuf,
    pub root: PathBuf,
    pub c_sources: Vec<PathBuf>,
    /// Those of each source.
    pub c_flags: BTreeMap<PathBuf, Vec<String>>,
    /// The functions that stay C, compiled.
    pub c_archive: Option<PathBuf>,
}

impl Translated {
    /// According to the report, whose lines are `file: function: reason`.
    pub fn functions_in_c(&self) -> BTreeSet<String> {
        let report = self
            .c_archive
            .as_ref()
            .map(|it| it.with_file_name("report.txt"));
        let report = report
            .and_then(|it| fs::read_to_string(it).ok())
            .unwrap_or_default();
        let names = report.lines().filter_map(|line| line.split(": ").nth(1));
        names.map(String::from).collect()
    }
}

type Reply = std::result::Result<Translated, String>;

pub fn translate(
    harness: &Path,
    program: &Program,
    folder: &Path,
) -> Result<std::result::Result<Translated, Outcome>> {
    fs::create_dir_all(folder)?;
    let (manifest, library) = program.library(folder)?;
    let mut command = Command::new(harness);
    command
        .arg(WORKER_COMMAND)
        .arg(manifest)
        .arg(library)
        .arg(folder);
    let finished = process::run(&mut command, &folder.join("translate"), TIME_LIMIT)?;
    let stderr = finished.stderr.trim();
    let failed = |text: String| Ok(Err(Outcome::TranslatorFailed(text)));
    match finished.status {
        None => failed("timeout".to_owned()),
        Some(status) if !status.success() => failed(format!("{status}\n{stderr}")),
        Some(_) => match reply_in(folder)? {
            Ok(translated) => Ok(Ok(translated)),
            Err(errors) if errors.contains("error: internal error") => {
                failed(format!("{stderr}\n{errors}").trim().to_owned())
            }
            Err(errors) => Ok(Err(Outcome::Refused(errors))),
        },
    }
}

/// The worker's side. It replies through a file, leaving its output free for debugging.
pub fn serve(manifest: &Path, library: &str, folder: &Path) -> Result {
    let builder = scylla_build::Builder::new()
        .manifest(manifest)
        .library(library);
    let built = builder.out_dir(folder).cargo_directives(false).build();
    let reply: Reply = built.map_err(|error| error.to_string()).map(|output| {
        output
            .warnings()
            .iter()
            .for_each(|warning| eprintln!("{warning}"));
        let library = &output.libraries()[0];
        Translated {
            folder: folder.to_owned(),
            root: library.root().to_owned(),
            c_sources: library.c_sources().to_vec(),
            c_flags: (library.c_files())
                .map(|(path, flags)| (path.into(), flags.into()))
                .collect(),
            c_archive: library.c_archive().map(Path::to_owned),
        }
    });
    Ok(fs::write(reply_path(folder), serde_json::to_vec(&reply)?)?)
}

/// What the worker left in its folder.
pub fn reply_in(folder: &Path) -> Result<Reply> {
    Ok(serde_json::from_slice(&fs::read(reply_path(folder))?)?)
}

fn reply_path(folder: &Path) -> PathBuf {
    folder.join("translate.json")
}
