//! Turns a command into the words that its compiler reads.

use std::path::{Path, PathBuf};

use crate::command::text::BYTE_ORDER_MARK;
use crate::command::{changes, paths};
use crate::diagnostic::Diagnostic;

/// No build nests response files this deep, so one that does names itself.
const DEEPEST_RESPONSE_FILE: usize = 32;

pub struct CommandLine {
    /// The compiler, after any wrapper such as ccache, and then its arguments.
    pub words: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Quoting {
    /// Either quote, and a backslash before any character.
    GnuResponseFile,
    /// Double quotes, and backslashes count only before one.
    Windows,
}

impl CommandLine {
    pub fn new(words: Vec<String>) -> Self {
        Self { words }
    }

    /// `None` if a quote is not closed.
    pub fn split(command: &str) -> Option<Self> {
        let for_windows = Self::new(split(command, Quoting::Windows));
        if for_windows.is_for_windows() {
            return Some(for_windows);
        }
        // shlex would take `#` for the start of a comment. No argument can hold a NUL.
        let words = shlex::split(&command.replace('#', "\0"))?;
        Some(Self::new(
            words.iter().map(|it| it.replace('\0', "#")).collect(),
        ))
    }

    /// In lower case, and without their folders: the words before the first option.
    fn programs(&self) -> impl Iterator<Item = String> {
        let leading = self
            .words
            .iter()
            .take_while(|it| !it.starts_with(['-', '@']));
        leading.filter_map(|it| Some(it.rsplit(['/', '\\']).next()?.to_lowercase()))
    }

    /// The words after the compiler. A wrapper's name is a bare word or a file, as the compiler's is.
    pub fn arguments(&self) -> &[String] {
        let is_program = |(index, word): &(usize, &String)| {
            let is_path = !word.starts_with('/') || *index == 0 || Path::new(word).is_file();
            is_path && !word.starts_with(['-', '@']) && !word.contains('=')
        };
        &self.words[self.words.iter().enumerate().take_while(is_program).count()..]
    }

    /// Whether the options are those of Microsoft's compiler.
    pub fn is_for_cl(&self) -> bool {
        let is_cl = |name: String| matches!(name.trim_end_matches(".exe"), "cl" | "clang-cl");
        self.programs().any(is_cl) || self.words.iter().any(|it| it == "--driver-mode=cl")
    }

    fn is_for_windows(&self) -> bool {
        cfg!(windows) || self.is_for_cl() || self.programs().any(|it| it.ends_with(".exe"))
    }

    pub fn path(&self, directory: &Path, word: &str) -> PathBuf {
        match self.is_for_windows() {
            true => directory.join(word.replace('\\', "/")),
            false => directory.join(word),
        }
    }

    pub fn compiles_c(&self, file: &Path) -> bool {
        let mut is_c =
            paths::has_extension(file, "c") && !self.programs().any(|it| it.contains("++"));
        let mut words = self.words.iter().map(String::as_str);
        while let Some(word) = words.next() {
            is_c = match word {
                "-x" => words.next() == Some("c"),
                "-xc" | "/TC" | "-TC" => true,
                "-xc++" | "-xobjective-c" | "/TP" | "-TP" => false,
                _ => is_c,
            };
        }
        is_c
    }

    /// Replaces each `@file` with the words in it.
    pub fn with_response_files(&self, directory: &Path) -> Result<Self, Diagnostic> {
        let mut words = Vec::new();
        self.expand(&self.words, directory, 0, &mut words)?;
        Ok(Self::new(words))
    }

    fn expand(
        &self,
        words: &[String],
        directory: &Path,
        depth: usize,
        expanded: &mut Vec<String>,
    ) -> Result<(), Diagnostic> {
        for word in words {
            let Some(name) = word.strip_prefix('@') else {
                expanded.push(word.clone());
                continue;
            };
            let path = self.path(directory, name);
            if depth == DEEPEST_RESPONSE_FILE {
                let message = format!("the response file {} leads back to itself", path.display());
                return Err(Diagnostic::error(
                    message,
                    "correct it, or generate it again",
                ));
            }
            let text = changes::read(&path).map_err(|it| {
                it.note(format!(
                    "`{word}` holds arguments of the compiler; running the build may write it"
                ))
            })?;
            let quoting = match self.is_for_cl() {
                true => Quoting::Windows,
                false => Quoting::GnuResponseFile,
            };
            let inner = split(text.trim_start_matches(BYTE_ORDER_MARK), quoting);
            self.expand(&inner, directory, depth + 1, expanded)?;
        }
        Ok(())
    }
}

/// Neither kind has comments, and the end of the text closes a quote.
fn split(text: &str, quoting: Quoting) -> Vec<String> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    let mut letters = text.chars().peekable();
    while let Some(letter) = letters.next() {
        if quote.is_none() && letter.is_ascii_whitespace() {
            words.extend(word.take());
            continue;
        }
        let word = word.get_or_insert_default();
        match (letter, quoting) {
            ('\\', Quoting::GnuResponseFile) => word.extend(letters.next()),
            ('\\', Quoting::Windows) => {
                let count = 1 + std::iter::from_fn(|| letters.next_if_eq(&'\\')).count();
                let escapes = letters.peek() == Some(&'"');
                word.push_str(&"\\".repeat(if escapes { count / 2 } else { count }));
                word.extend(letters.next_if(|_| escapes && count % 2 == 1));
            }
            ('"', Quoting::Windows) if quote.is_some() && letters.peek() == Some(&'"') => {
                word.extend(letters.next());
            }
            _ if quote == Some(letter) => quote = None,
            ('"', _) | ('\'', Quoting::GnuResponseFile) if quote.is_none() => quote = Some(letter),
            _ => word.push(letter),
        }
    }
    words.extend(word);
    words
}
