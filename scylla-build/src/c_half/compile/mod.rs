//! Compiles the C half into an archive.

mod bindings;
mod branches;
mod checks;
mod copies;
mod toolchain;

pub use branches::follow_compiler;
pub use toolchain::Toolchain;
#[cfg(feature = "command")]
pub use toolchain::c_compiler;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;

use super::{CFile, CHalf, Destination, Insertions};
use crate::clang::reproducible;
use crate::clang::transcript::{Text, Transcript};
use crate::diagnostic::Diagnostic;
use crate::files::identity;
use crate::generated::GeneratedFile;
use crate::library::{Library, Source};
use crate::rust;
use bindings::bindings;
use copies::{Copies, Edits};

const RENAMES: &str = "renames.h";

pub enum Failure {
    /// The compiler ran, and did not take the C.
    Rejected(Diagnostic),
    Other(Diagnostic),
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Failure::Other(error)
    }
}

impl From<Failure> for Diagnostic {
    fn from((Failure::Rejected(error) | Failure::Other(error)): Failure) -> Self {
        error
    }
}

impl Edits for &CFile {
    /// Evaluating it moved the counter on.
    fn condition(&mut self, text: &Rc<Text>, index: usize, _: bool) -> Vec<u8> {
        let operand = String::from_utf8_lossy(text.operand(&text.directives[index]));
        let counts = operand.matches("__COUNTER__").count();
        let is_expanded = text.directives[index].keyword.ends_with("if");
        let uses = if is_expanded { counts } else { 0 };
        " SCYLLA_EXPAND(__COUNTER__)".repeat(uses).into_bytes()
    }

    fn insertions(&self, text: &Text) -> Option<&Insertions> {
        self.insertions.get(&identity(&text.path))
    }

    fn predefined<'r>(&self, transcript: &'r Transcript) -> Option<&'r BTreeMap<String, String>> {
        Some(&transcript.assumptions.predefined)
    }
}

/// Also adds to `files` the bindings, and what links the archive.
pub fn compile(
    c_half: &CHalf,
    library: &Library,
    toolchain: &Toolchain,
    destination: Destination,
    files: &mut Vec<GeneratedFile>,
) -> Result<PathBuf, Failure> {
    let mut copies = Copies::new(destination.folder)?;
    copies.write("report.txt", c_half.report.as_bytes())?;
    let renames = copies.write(RENAMES, c_half.renames.pragmas().as_bytes())?;
    let (mut sources, mut objects) = (Vec::new(), Vec::new());
    for (index, mut file) in c_half.files.iter().enumerate() {
        let transcript = Transcript::of(library, &file.original)?;
        let name = format!("{index}-{}.c", file.module_name());
        let appendix = format!(
            "#line 1 \"{name}\"\n{}{}{}",
            checks::assertions(&transcript.assumptions),
            c_half.renames.again(&file.defines),
            file.appendix
        );
        let mut source =
            copies.source(&name, (&file.original, &transcript), &mut file, &appendix)?;
        let first = [
            format!("-DSCYLLA_UNIT={}unit_{index}", c_half.prefix),
            "-DSCYLLA_DROP(x)=".into(),
            "-DSCYLLA_EXPAND(x)=SCYLLA_DROP(x)".into(),
            "-include".into(),
            renames.display().to_string(),
        ];
        (source.flags).splice(
            0..0,
            first.into_iter().chain(reproducible::flags(&file.original)),
        );
        let object = source.path.with_extension("o");
        let output = toolchain.compile(&source, &object)?;
        if !output.status.success() {
            let messages = String::from_utf8_lossy(&output.stderr);
            let error = rejection(library, toolchain, &file.original, messages.trim());
            return Err(Failure::Rejected(error));
        }
        sources.push(source);
        objects.push(object);
    }
    let name = format!("{}c", c_half.prefix);
    toolchain.archive(&objects, &name)?;
    rust::add_bindings(files, bindings(c_half, &sources, library)?);
    // Cargo links what a build script names only into the package's library, if it has one.
    if destination.is_build_script {
        rust::link_archive(files, &name);
    }
    Ok(destination.folder.join(format!("lib{name}.a")))
}

fn rejection(
    library: &Library,
    toolchain: &Toolchain,
    source: &Source,
    messages: &str,
) -> Diagnostic {
    let (compiler, path) = (toolchain.name(), source.path.display());
    match checks::differences(messages).first() {
        Some(difference) => Diagnostic::error(
            format!("{compiler} and libclang disagree on {difference}"),
            format!(
                "put the flags that decide it in `flags` under [library.{}] in Scylla.toml, where both get them",
                library.name
            ),
        )
        .note(format!("the Rust and the C of {path} would not be one program")),
        None => Diagnostic::error(
            format!("{compiler} cannot compile {path}"),
            "give `flags` that suit both clang and this compiler, or choose another with the environment variable `CC`",
        )
        .note(messages),
    }
}
