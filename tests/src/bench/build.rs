//! Builds each library once, then each row's drivers, and links both sides to the one timing loop.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::mode::Compilers;
use super::ports::Port;
use super::rows::{Driver, Row, once_each};
use super::{Pair, stamp};
use crate::translation::Translated;
use crate::{Result, c_side, process, rust_side, tests_folder};

/// The crate that a driver calls: a translation, or a port.
struct Subject {
    rlib: PathBuf,
    c_archive: Option<PathBuf>,
    /// Compiles it again.
    script: String,
}

struct Builder<'a> {
    compilers: &'a Compilers,
    folder: &'a Path,
    bytemuck: PathBuf,
    timing_loop: PathBuf,
}

/// The executables of each row, by its name.
pub fn all(
    compilers: &Compilers,
    rows: &[Row],
    translations: &BTreeMap<String, Translated>,
    folder: &Path,
) -> Result<BTreeMap<String, Pair<PathBuf>>> {
    let builder = Builder::new(compilers, folder)?;
    let translation = |row: &Row| &translations[&row.library()];
    let folder_of = |library| created(folder.join("libraries").join(library));
    let objects = once_each(rows, Row::library, |row| {
        builder.c_library(translation(row), &folder_of(row.library())?)
    })?;
    let subjects = once_each(rows, Row::subject, |row| match row.port {
        Some(port) => builder.port(port, &folder_of(row.subject())?),
        None => builder.translation(translation(row), &folder_of(row.subject())?),
    })?;
    once_each(rows, Row::name, |row| {
        let (library, objects) = (translation(row), &objects[&row.library()]);
        Ok(Pair {
            c: builder.c_executable(row, library, objects)?,
            rust: builder.rust_executable(row, &subjects[&row.subject()], library, objects)?,
        })
    })
}

impl<'a> Builder<'a> {
    fn new(compilers: &'a Compilers, folder: &'a Path) -> Result<Self> {
        // Compiled apart and without LTO, so that neither side is inlined into it.
        let timing_loop = created(folder.to_owned())?.join("bench.o");
        let mut compiler = Command::new(&compilers.c_program);
        compiler.arg(tests_folder().join("driver/bench.c"));
        process::output(compiler.args(["-O2", "-c", "-o"]).arg(&timing_loop))?;
        Ok(Self {
            compilers,
            folder,
            bytemuck: rust_side::bytemuck()?,
            timing_loop,
        })
    }

    /// An object for each source.
    fn c_library(&self, library: &Translated, folder: &Path) -> Result<Vec<PathBuf>> {
        let compiler = || self.compilers.c();
        let version = process::output(compiler().arg("--version"))?;
        let flags = (format!("{:?}", compiler()), &library.c_flags);
        let inputs = (version, flags, c_side::preprocessed(library)?);
        stamp::unless_done(&folder.join("c.stamp"), inputs, || {
            c_side::objects(compiler, library, folder).map(drop)
        })?;
        let indices = 0..library.c_sources.len();
        Ok(indices.map(|it| c_side::object_path(folder, it)).collect())
    }

    fn translation(&self, library: &Translated, folder: &Path) -> Result<Subject> {
        let (source, rlib) = (folder.join("subject.rs"), folder.join("libsubject.rlib"));
        let root = &library.root;
        let text = format!("#[path = {root:?}]\npub mod translation;\npub use translation::*;\n");
        fs::write(&source, text)?;
        let mut rustc = rust_side::rustc();
        rustc.arg(source).arg("--edition=2024");
        rustc.arg(extern_flag("bytemuck", &self.bytemuck));
        Ok(Subject {
            script: run(self.as_library(&mut rustc, &rlib))?,
            rlib,
            c_archive: library.c_archive.clone(),
        })
    }

    fn port(&self, port: &Port, folder: &Path) -> Result<Subject> {
        let version = process::output(rust_side::rustc().arg("--version"))?;
        let (mut rlib, mut dependency, mut script) = (PathBuf::new(), None, String::new());
        for (package, features) in port.packages {
            let name = package.replace('-', "_");
            rlib = folder.join(format!("lib{name}.rlib"));
            let mut rustc = rust_side::rustc_for(package)?;
            rustc.args(features.iter().map(|it| format!("--cfg=feature=\"{it}\"")));
            rustc.args(dependency.replace(extern_flag(&name, &rlib)));
            script += &script_line(self.as_library(&mut rustc, &rlib));
            stamp::unless_done(&rlib.with_extension("stamp"), (&version, &script), || {
                process::output(&mut rustc).map(drop)
            })?;
        }
        Ok(Subject {
            rlib,
            c_archive: None,
            script,
        })
    }

    fn as_library<'c>(&self, rustc: &'c mut Command, rlib: &Path) -> &'c mut Command {
        rustc.args(self.compilers.mode.library_flags());
        rustc.args(["--crate-type=rlib", "-o"]).arg(rlib)
    }

    fn c_executable(
        &self,
        row: &Row,
        library: &Translated,
        objects: &[PathBuf],
    ) -> Result<PathBuf> {
        let executable = created(self.folder.join(&row.name))?.join("c.exe");
        let mut compiler = self.linker();
        if let Some(Driver { name, options }) = &row.driver {
            compiler.args(&library.c_flags[&library.c_sources[0]]);
            compiler.arg("-I").arg(tests_folder().join("workloads"));
            compiler.args(options.iter().map(|it| format!("-D{}", it.to_uppercase())));
            compiler.arg(driver_file(name, "c"));
        }
        link(compiler.args(objects), &executable)?;
        Ok(executable)
    }

    fn rust_executable(
        &self,
        row: &Row,
        subject: &Subject,
        library: &Translated,
        objects: &[PathBuf],
    ) -> Result<PathBuf> {
        let folder = created(self.folder.join(&row.name))?;
        let (source, archive) = (folder.join("driver.rs"), folder.join("libdriver.a"));
        fs::write(&source, driver_crate(row))?;
        let mut rustc = rust_side::rustc();
        rustc.arg(source).args(self.compilers.mode.driver_flags());
        rustc.arg(extern_flag("subject", &subject.rlib));
        for dependency in [&subject.rlib, &self.bytemuck] {
            rustc.arg("-L").arg(dependency.with_file_name(""));
        }
        let options = row.driver.iter().flat_map(|it| &it.options);
        rustc.args(options.map(|it| format!("--cfg={it}")));
        rustc.args(["--edition=2024", "--crate-type=staticlib", "-o"]);
        let compile = run(rustc.arg(&archive))?;

        let mut linker = self.linker();
        if row.port.is_some() && row.driver.is_none() {
            let sources = library.c_sources.iter().zip(objects);
            let c_driver = sources.filter(|(source, _)| source.starts_with(tests_folder()));
            linker.args(c_driver.map(|(_, object)| object));
        }
        let executable = folder.join("rust.exe");
        let link = link(linker.arg(archive).args(&subject.c_archive), &executable)?;
        let script = format!("set -e\n{}{compile}{link}", subject.script);
        fs::write(folder.join("rebuild.sh"), script)?;
        Ok(executable)
    }

    /// The timing loop comes first, since archives give only what is already asked for.
    fn linker(&self) -> Command {
        let mut linker = self.compilers.c();
        linker.arg(&self.timing_loop);
        linker
    }
}

fn link(linker: &mut Command, executable: &Path) -> Result<String> {
    if cfg!(target_os = "linux") {
        // Neither side is charged for the memory of libraries that it does not call.
        linker.args(["-static-libgcc", "-Wl,--gc-sections,--as-needed"]);
    }
    run(linker.args(["-lm", "-pthread", "-o"]).arg(executable))
}

/// The crate that gives `run` to the timing loop.
fn driver_crate(row: &Row) -> String {
    let driver = match (&row.driver, row.port) {
        (Some(driver), _) => {
            let (data, driver) = (driver_file("data", "rs"), driver_file(driver.name, "rs"));
            format!("#[path = {data:?}]\nmod data;\n#[path = {driver:?}]\nmod driver;")
        }
        (None, None) => "use subject as driver;".to_owned(),
        // `run` stays in C, and calls what the port exports.
        (None, Some(_)) => return "extern crate subject;\n".to_owned(),
    };
    format!(
        "#![allow(dead_code)]\n{driver}\n#[unsafe(no_mangle)]\n\
         pub extern \"C\" fn run(seed: u32) -> u64 {{ driver::run(seed) }}\n"
    )
}

fn driver_file(name: &str, extension: &str) -> PathBuf {
    tests_folder().join(format!("benchmarks/drivers/{name}.{extension}"))
}

fn extern_flag(name: &str, rlib: &Path) -> String {
    format!("--extern={name}={}", rlib.display())
}

fn created(folder: PathBuf) -> Result<PathBuf> {
    fs::create_dir_all(&folder)?;
    Ok(folder)
}

/// Gives the line of a shell script that does the same.
fn run(command: &mut Command) -> Result<String> {
    process::output(command)?;
    Ok(script_line(command))
}

fn script_line(command: &Command) -> String {
    format!("{command:?}\n")
}
