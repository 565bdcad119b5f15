//! Writes C as libclang read it, so that no compiler can read it otherwise. A copy holds only the
//! branches that libclang took, and includes copies of the headers that it found. No line moves.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::c_half::Insertions;
use crate::clang::transcript::{Directive, Included, Inclusion, Kind, Text, Transcript};
use crate::diagnostic::Diagnostic;
use crate::files::make_empty_folder;
use crate::library::Source;
use crate::path_flags::{self, Role};
use crate::source::count_line_ends;

/// The folder that holds the copies.
pub struct Copies<'a> {
    folder: &'a Path,
    /// The name of each text. Most headers read the same in every source.
    names: BTreeMap<Vec<u8>, String>,
}

/// How one source's copy differs from it.
pub trait Edits {
    /// What takes the place of the condition with this index, for which libclang found `holds`.
    fn condition(&mut self, text: &Rc<Text>, index: usize, holds: bool) -> Vec<u8>;

    fn insertions(&self, _text: &Text) -> Option<&Insertions> {
        None
    }

    /// The macros that the library's text sees in place of the compiler's own.
    fn predefined<'r>(&self, _transcript: &'r Transcript) -> Option<&'r BTreeMap<String, String>> {
        None
    }
}

struct Copier<'a, 'f> {
    copies: &'a mut Copies<'f>,
    edits: &'a mut dyn Edits,
    /// Directives that put libclang's macros in force, and that bring back the compiler's.
    enter: String,
    leave: String,
}

impl<'a> Copies<'a> {
    /// Empties the folder.
    pub fn new(folder: &'a Path) -> Result<Self, Diagnostic> {
        let names = BTreeMap::new();
        let copies = Copies { folder, names };
        make_empty_folder(folder).map_err(|it| copies.unwritable(it))?;
        Ok(copies)
    }

    fn unwritable(&self, error: std::io::Error) -> Diagnostic {
        Diagnostic::error(
            format!("cannot write to {}: {error}", self.folder.display()),
            "check that the folder is writable and that its disk has room",
        )
    }

    pub fn write(&self, name: &str, text: &[u8]) -> Result<PathBuf, Diagnostic> {
        let path = self.folder.join(name);
        fs::write(&path, text).map_err(|it| self.unwritable(it))?;
        Ok(path)
    }

    /// Gives the name under which it can be included.
    fn header(&mut self, original: &Path, text: Vec<u8>) -> Result<String, Diagnostic> {
        if let Some(name) = self.names.get(&text) {
            return Ok(name.clone());
        }
        let stem = original.file_stem().unwrap_or_default().to_string_lossy();
        let stem = stem.replace(|it: char| !it.is_ascii_alphanumeric(), "_");
        let name = format!("{}-{stem:.40}.h", self.names.len());
        self.write(&name, &text)?;
        self.names.insert(text, name.clone());
        Ok(name)
    }

    /// Writes a source as `name`, with `appendix` after it. Gives it with the flags that it needs.
    pub fn source(
        &mut self,
        name: &str,
        (source, transcript): (&Source, &Transcript),
        edits: &mut dyn Edits,
        appendix: &str,
    ) -> Result<Source, Diagnostic> {
        let (mut enter, mut leave) = (String::new(), String::new());
        for (name, definition) in edits.predefined(transcript).into_iter().flatten() {
            enter +=
                &format!("#pragma push_macro(\"{name}\")\n#undef {name}\n#define {definition}\n");
            leave += &format!("#pragma pop_macro(\"{name}\")\n");
        }
        let mut copier = Copier {
            copies: self,
            edits,
            enter,
            leave,
        };
        let mut flags = source.flags.clone();
        for flag in path_flags::find(&source.flags) {
            let mut forced = transcript.forced.iter();
            if flag.role == Role::Header
                && let Some((_, inclusion)) = forced.find(|(name, _)| name == flag.path)
            {
                let text = copier.outermost(inclusion)?;
                let name = copier.copies.header(&inclusion.text.path, text)?;
                let path = copier.copies.folder.join(name);
                flags[flag.index] = format!("{}{}", flag.prefix, path.display());
            }
        }
        let mut text = copier.outermost(&transcript.main)?;
        text.extend(appendix.bytes());
        let path = self.write(name, &text)?;
        Ok(Source { path, flags })
    }
}

impl Copier<'_, '_> {
    fn outermost(&mut self, inclusion: &Inclusion) -> Result<Vec<u8>, Diagnostic> {
        let text = self.copy(inclusion)?;
        Ok([self.enter.as_bytes(), &text, self.leave.as_bytes()].concat())
    }

    fn copy(&mut self, inclusion: &Inclusion) -> Result<Vec<u8>, Diagnostic> {
        let (text, conditions) = (&inclusion.text, inclusion.conditions());
        let mut copy = format!("#line 1 {}\n", literal(&text.path.to_string_lossy())).into_bytes();
        let mut end = 0;
        for (&index, included) in &inclusion.stretches {
            let stretch = text.stretch(index);
            copy.resize(
                copy.len() + count_line_ends(&text.bytes[end..stretch.start]),
                b'\n',
            );
            end = stretch.start;
            let insertions = self.edits.insertions(text);
            for (&at, insertion) in insertions
                .into_iter()
                .flat_map(|it| it.range(stretch.start..=stretch.end))
            {
                copy.extend_from_slice(&text.bytes[end..at]);
                copy.extend(insertion.bytes());
                end = at;
            }
            copy.extend_from_slice(&text.bytes[end..stretch.end]);
            end = stretch.end;
            // Else the line feeds that follow a lone CR would join it.
            copy.push(b' ');
            let Some(directive) = text.directives.get(index) else {
                break;
            };
            let replacement = self.replacement(text, directive, included)?;
            if count_line_ends(&replacement) > 0 {
                end = directive.range.end;
            }
            copy.extend(replacement);
            let next = inclusion.stretches.range(index + 1..).next();
            for (&index, &holds) in conditions.range(index..*next.map_or(&index, |it| it.0)) {
                copy.extend(self.edits.condition(text, index, holds));
            }
        }
        copy.extend(b"\n\n");
        Ok(copy)
    }

    /// It has as many lines as the directive, or only one.
    fn replacement(
        &mut self,
        text: &Text,
        directive: &Directive,
        included: &Included,
    ) -> Result<Vec<u8>, Diagnostic> {
        let written = &text.bytes[directive.range.clone()];
        let header = match included {
            Included::Own(inner) => {
                let copy = self.copy(inner)?;
                self.copies.header(&inner.text.path, copy)?
            }
            Included::System if self.enter.is_empty() => return Ok(written.to_vec()),
            Included::System => {
                let parts = [self.leave.as_bytes(), written, b"\n", self.enter.as_bytes()];
                self.copies.header(Path::new("system"), parts.concat())?
            }
            Included::Nothing if directive.kind == Kind::Embed => {
                return Ok(embedding(text, directive).unwrap_or_else(|| written.to_vec()));
            }
            Included::Nothing => return Ok(Vec::new()),
        };
        Ok(format!("#include \"{header}\"").into_bytes())
    }
}

/// An `#embed` of a file that lies beside the original, by its whole path.
fn embedding(text: &Text, directive: &Directive) -> Option<Vec<u8>> {
    let operand = str::from_utf8(text.operand(directive)).ok()?;
    let (name, parameters) = operand.trim_start().strip_prefix('"')?.split_once('"')?;
    let path = text.path.with_file_name(name);
    (path.is_file()).then(|| format!("#embed \"{}\"{parameters}", path.display()).into_bytes())
}

/// A C string literal.
pub fn literal(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' | b'?' | ..b' ' | 0x7f.. => format!("\\{byte:03o}"),
        _ => char::from(byte).to_string(),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}
