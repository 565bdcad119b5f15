//! Where a crate gets Scylla from. That is never crates.io, where `scylla-macros` is someone else's.

use std::path::{Path, PathBuf};
use std::{env, fs};

use toml_edit::{DocumentMut, InlineTable};

use crate::command::arguments::Init;
use crate::command::paths;
use crate::diagnostic::Diagnostic;

pub enum Supplier {
    Git {
        url: String,
        commit: Option<String>,
    },
    /// It holds both crates, as a checkout or as unpacked packages.
    Folder(PathBuf),
}

impl Supplier {
    pub fn of(options: &Init) -> Self {
        let built_in = || Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("");
        match (options.git.clone(), options.path.clone()) {
            (Some(url), _) => Self::Git { url, commit: None },
            (_, Some(folder)) => Self::Folder(folder),
            _ => installed_from_git().unwrap_or_else(|| Self::Folder(built_in())),
        }
    }

    pub fn dependency(&self, name: &str, base: &Path) -> Result<InlineTable, Diagnostic> {
        let folder = match self {
            Self::Git { url, commit } => {
                let entries = [("git", url)]
                    .into_iter()
                    .chain(commit.iter().map(|it| ("rev", it)));
                return Ok(entries.collect());
            }
            Self::Folder(folder) => folder,
        };
        let candidates = [
            name.to_owned(),
            format!("{name}-{}", env!("CARGO_PKG_VERSION")),
        ];
        let mut candidates = candidates.iter().map(|it| folder.join(it));
        let found = candidates
            .find(|it| it.join("Cargo.toml").is_file())
            .ok_or_else(|| {
                Diagnostic::error(
                    format!("cannot find the crate `{name}` in {}", folder.display()),
                    "say where Scylla is, with `--git URL` or `--path FOLDER`",
                )
            })?;
        Ok([("path", paths::relative(&found, base))]
            .into_iter()
            .collect())
    }
}

/// `cargo install` keeps a list beside its `bin` folder, with keys such as
/// `scylla-build 0.1.0 (git+https://…?branch=main#commit)`. The commit keeps the build's translator
/// the same as this command's.
fn installed_from_git() -> Option<Supplier> {
    let list = env::current_exe()
        .ok()?
        .parent()?
        .with_file_name(".crates.toml");
    let list: DocumentMut = fs::read_to_string(list).ok()?.parse().ok()?;
    let mut packages = list.get("v1")?.as_table()?.iter();
    let (package, _) = packages.find(|(it, _)| it.starts_with("scylla-build "))?;
    let (url, commit) = package
        .split_once("(git+")?
        .1
        .strip_suffix(')')?
        .rsplit_once('#')?;
    Some(Supplier::Git {
        url: url.split('?').next()?.to_owned(),
        commit: Some(commit.to_owned()),
    })
}
