//! What is measured: each row is a library, and a driver that calls it.

use std::collections::BTreeMap;
use std::path::Path;

use super::ports::{self, Port};
use crate::program::Program;
use crate::{Result, checkout, process, selection};

#[derive(Clone)]
pub struct Row {
    /// `<group>/<row>`.
    pub name: String,
    pub program: Program,
    /// Without one, the program's own `run` is the driver, and is translated with the rest.
    pub driver: Option<Driver>,
    /// It stands in for the translation.
    pub port: Option<&'static Port>,
    /// Enough for every level and kind of input that the driver picks by its seed.
    pub fewest_seeds: u32,
}

/// A `.rs` file in `tests/benchmarks/drivers`, which calls the crate `subject`, and its `.c` twin.
#[derive(Clone)]
pub struct Driver {
    pub name: &'static str,
    /// Each is a `cfg` in the Rust, and a macro in capitals in the C.
    pub options: Vec<&'static str>,
}

impl Row {
    fn driven_from_c(program: Program) -> Self {
        Self {
            name: program.full_name(),
            // Each of its seeds takes longer than a whole round of the others.
            fewest_seeds: if program.name == "bzip2_decompress" {
                2
            } else {
                12
            },
            program,
            driver: None,
            port: None,
        }
    }

    fn driven_from_rust(
        name: &str,
        program: &Program,
        driver: &'static str,
        options: &[&'static str],
    ) -> Self {
        Self {
            name: name.to_owned(),
            program: program.clone(),
            driver: Some(Driver {
                name: driver,
                options: options.to_vec(),
            }),
            port: None,
            fewest_seeds: 4,
        }
    }

    fn by(mut self, port: &'static Port) -> Self {
        self.name += &format!("_by_{}", port.name);
        self.port = Some(port);
        self
    }

    pub fn name(&self) -> String {
        self.name.clone()
    }

    pub fn group(&self) -> &str {
        self.name.split_once('/').map_or("others", |it| it.0)
    }

    pub fn library(&self) -> String {
        self.program.full_name()
    }

    /// The Rust that the driver calls.
    pub fn subject(&self) -> String {
        self.port.map_or(self.library(), |it| it.name.to_owned())
    }

    pub fn blame<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| format!("{}: {error}", self.name).into())
    }
}

/// Does `work` on every core, for one row of each key.
pub fn once_each<T: Send>(
    rows: &[Row],
    key: fn(&Row) -> String,
    work: impl Fn(&Row) -> Result<T> + Sync,
) -> Result<BTreeMap<String, T>> {
    let distinct = Vec::from_iter(BTreeMap::from_iter(rows.iter().map(|row| (key(row), row))));
    let work = |(key, row): &(String, &Row)| Ok((key.clone(), row.blame(work(row))?));
    process::parallel_map(&distinct, work).into_iter().collect()
}

/// No names mean every row.
pub fn select(names: &[&str]) -> Result<Vec<Row>> {
    let mut rows = [driven_from_rust()?, driven_from_c()?].concat();
    if names.is_empty() {
        return Ok(rows);
    }
    let all: Vec<String> = rows.iter().map(Row::name).collect();
    let picks = |name: &str, row: &str| match all.iter().any(|it| it == name) {
        true => row == name,
        false => row.contains(name),
    };
    // The names after a manifest are its libraries.
    let manifest = names.iter().position(|it| it.ends_with(".toml"));
    let (names, manifests) = names.split_at(manifest.unwrap_or(names.len()));
    rows.retain(|row| names.iter().any(|name| picks(name, &row.name)));
    let is_program = |name: &&&str| !all.iter().any(|row| picks(name, row));
    let programs = names.iter().filter(is_program).chain(manifests);
    let programs: Vec<&str> = programs.copied().collect();
    if !programs.is_empty() {
        rows.extend(suite_rows(&programs)?);
    }
    Ok(rows)
}

fn driven_from_rust() -> Result<Vec<Row>> {
    let (bzip2, zlib) = (own_library("bzip2_stream")?, own_library("zlib_stream")?);
    let (tree, contexts) = (own_library("tree")?, own_library("contexts")?);
    let mut rows = Vec::new();
    for (name, library, port) in [
        ("bzip2", &bzip2, &ports::BZIP2),
        ("zlib", &zlib, &ports::ZLIB),
    ] {
        for (size, option) in [("8k", "large_buffers"), ("64", "small_buffers")] {
            let row = |suffix, form| {
                let row = format!("streams/{name}_{size}{suffix}");
                Row::driven_from_rust(&row, library, "stream", &[name, option, form])
            };
            rows.extend([
                row("_kept", "kept"),
                row("_lent", "lent"),
                row("", "port").by(port),
            ]);
        }
    }
    for name in ["expat", "littlefs"] {
        let example = library_in(&Path::new("example-crates").join(name), name)?;
        rows.push(Row::driven_from_rust(
            &format!("handles/{name}"),
            &example,
            name,
            &[],
        ));
    }
    rows.push(Row::driven_from_rust("handles/tree", &tree, "tree", &[]));
    for (name, library, option) in [
        ("calls/plain", &contexts, "plain"),
        ("calls/box", &contexts, "boxed"),
        ("calls/stream_kept", &zlib, "kept"),
        ("calls/stream_lent", &zlib, "lent"),
        ("calls/handle", &tree, "handle"),
    ] {
        rows.push(Row {
            fewest_seeds: 1,
            ..Row::driven_from_rust(name, library, "call", &[option])
        });
    }
    Ok(rows)
}

fn driven_from_c() -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for row in suite_rows(&["workloads/", "heap/search_tree"])? {
        rows.push(row.clone());
        if row.name.starts_with("workloads/bzip2_") {
            rows.push(row.clone().by(&ports::BZIP2));
        }
        if row.name == "workloads/bzip2_compress" {
            let mut hybrid = own_library("bzip2_compress_hybrid")?;
            hybrid.tier = row.program.tier;
            rows.push(Row::driven_from_c(hybrid));
        }
    }
    Ok(rows)
}

fn suite_rows(names: &[&str]) -> Result<Vec<Row>> {
    let programs = selection::select(names)?.into_iter();
    let programs = programs.filter(|it| !it.must_be_refused);
    Ok(programs.map(Row::driven_from_c).collect())
}

fn own_library(name: &str) -> Result<Program> {
    library_in(Path::new("tests/benchmarks"), name)
}

fn library_in(folder: &Path, name: &str) -> Result<Program> {
    let manifest = checkout().join(folder).join("Scylla.toml");
    let mut libraries = Program::all_in_manifest(&manifest)?.into_iter();
    let library = libraries.find(|it| it.name == name);
    Ok(library.ok_or(format!("{} has no `{name}`", manifest.display()))?)
}
