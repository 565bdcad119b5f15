//! Measures how a translation reads: against rustfmt, Clippy, and the C's comments and length.
//!
//! `docs/output.md` states the method.

mod definitions;
mod tokens;

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::compare::Comparison;
use crate::process::parallel_map;
use crate::program::Program;
use crate::rust_side::Rustc;
use crate::translation::{self, Translated};
use crate::{Result, c_side, checkout};
use tokens::{Token, is_in_word};

#[derive(Debug, Default)]
pub struct Quality {
    /// Each change that rustfmt would make.
    pub reformatted: Vec<String>,
    pub clippy_warnings: Vec<String>,
    pub comments: usize,
    pub lost_comments: Vec<String>,
    pub c_length: Length,
    pub rust_length: Length,
}

#[derive(Debug, Default, PartialEq)]
pub struct Length {
    /// Lines that are not blank.
    pub lines: usize,
    /// Those that hold more than a comment.
    pub code_lines: usize,
}

impl Quality {
    pub fn of(harness: &Path, program: &Program, folder: &Path, rustc: &Rustc) -> Result<Self> {
        let translated = translation::translate(harness, program, folder)?
            .map_err(|outcome| format!("not translated: {}", outcome.summary()))?;
        let modules = rust_modules(&translated)?;
        let mut quality = Self::against_c(&c_files(&translated)?, &modules.concat());
        // The C is counted without the banner and the licence at the top of each file too.
        for module in &modules {
            let lines = module.lines().filter(|it| !it.is_empty());
            let is_heading = |line: &&str| line.starts_with("//") && !line.starts_with("///");
            quality.rust_length.lines -= lines.take_while(is_heading).count();
        }
        quality.reformatted = rustfmt_changes(&translated.root)?;
        quality.clippy_warnings = rustc.clippy_warnings(&translated)?;
        Ok(quality)
    }

    fn against_c(files: &[CFile], rust: &str) -> Self {
        let all: Vec<_> = files.iter().map(enabled_tokens).collect();
        let mut quality = Self::default();
        let mut comments = Vec::new();
        for (file, tokens) in (files.iter()).zip(definitions::translated(&all, &rust_names(rust))) {
            let lines: Vec<&str> = file.text.lines().collect();
            let count = |wanted: &dyn Fn(&Token) -> bool| {
                let tokens = tokens.iter().filter(|it| wanted(it));
                let numbers: BTreeSet<usize> = tokens.flat_map(|it| it.lines.clone()).collect();
                let texts = numbers.iter().filter_map(|number| lines.get(number - 1));
                texts.filter(|text| !text.trim().is_empty()).count()
            };
            quality.c_length.lines += count(&|_| true);
            quality.c_length.code_lines += count(&|it| !it.is_comment());
            let own = tokens.iter().filter(|it| it.is_comment());
            comments.extend(own.map(|it| (&file.name, *it, words(it.text))));
        }
        comments.retain(|(.., words)| !words.is_empty());
        quality.comments = comments.len();

        // Each word of the Rust stands for one comment only, and the longest choose first.
        let remarks = rust.lines().filter(|line| !line.contains("/// ```"));
        let remarks = remarks.filter_map(|line| Some(line.split_once("//")?.1));
        let mut unclaimed: Vec<&str> = remarks.flat_map(words).collect();
        comments.sort_by_key(|(.., words)| std::cmp::Reverse(words.len()));
        for (file, token, words) in comments {
            match unclaimed.windows(words.len()).position(|it| it == words) {
                Some(start) => unclaimed[start..][..words.len()].fill(""),
                None => (quality.lost_comments).push(format!(
                    "{file}:{}: {}",
                    token.lines.start(),
                    token.text
                )),
            }
        }

        for line in rust.lines().map(str::trim).filter(|it| !it.is_empty()) {
            quality.rust_length.lines += 1;
            quality.rust_length.code_lines += usize::from(!line.starts_with("//"));
        }
        quality
    }

    pub fn is_clean(&self) -> bool {
        self.reformatted.is_empty() && self.clippy_warnings.is_empty()
    }

    pub fn share_of_comments_kept(&self) -> f64 {
        1.0 - self.lost_comments.len() as f64 / self.comments.max(1) as f64
    }

    /// Everything that it falls short in.
    pub fn findings(&self) -> String {
        let mut text = String::new();
        for (title, findings) in [
            ("rustfmt", &self.reformatted),
            ("clippy", &self.clippy_warnings),
            ("lost", &self.lost_comments),
        ] {
            for finding in findings {
                writeln!(text, "{title}: {finding}").expect("a string takes any text");
            }
        }
        text
    }
}

/// Prints a line for each program, and says whether rustfmt and Clippy are content with all.
pub fn run(comparison: &Comparison, programs: &[Program]) -> Result<bool> {
    let rustc = Rustc::new()?;
    let programs: Vec<_> = programs.iter().filter(|it| !it.must_be_refused).collect();
    let results = parallel_map(&programs, |program| -> Result<Quality> {
        let folder = comparison.folder_of(program);
        let quality = Quality::of(&comparison.harness, program, &folder, &rustc)?;
        fs::write(folder.join("quality.txt"), quality.findings())?;
        Ok(quality)
    });
    let width = programs.iter().map(|it| it.name.len()).max().unwrap_or(0);
    println!(
        "{:width$}  rustfmt  clippy  {:>16}  {:>18}  {:>18}",
        "", "comments kept", "lines, Rust/C", "code lines, Rust/C"
    );
    let ratio = |rust: usize, c: usize| format!("{rust}/{c} {:.2}", rust as f64 / c.max(1) as f64);
    let mut is_clean = true;
    for (program, result) in programs.iter().zip(results) {
        is_clean &= result.as_ref().is_ok_and(Quality::is_clean);
        match result {
            Err(error) => println!("{:width$}  {error}", program.name),
            Ok(it) => println!(
                "{:width$}  {:7}  {:6}  {:>16}  {:>18}  {:>18}",
                program.name,
                it.reformatted.len(),
                it.clippy_warnings.len(),
                format!(
                    "{}/{} {:.1}%",
                    it.comments - it.lost_comments.len(),
                    it.comments,
                    100.0 * it.share_of_comments_kept()
                ),
                ratio(it.rust_length.lines, it.c_length.lines),
                ratio(it.rust_length.code_lines, it.c_length.code_lines),
            ),
        }
    }
    Ok(is_clean)
}

struct CFile {
    name: String,
    text: String,
    compiled_lines: BTreeSet<usize>,
}

fn enabled_tokens(file: &CFile) -> Vec<Token<'_>> {
    tokens::without_disabled(&tokens::split(&file.text), &file.compiled_lines)
}

fn c_files(translated: &Translated) -> Result<Vec<CFile>> {
    let preprocessed = c_side::preprocessed(translated)?;
    let files = tokens::compiled_lines(&String::from_utf8_lossy(&preprocessed));
    let read = |(path, compiled_lines): (std::path::PathBuf, _)| {
        Ok(CFile {
            name: path.file_name().unwrap_or_default().display().to_string(),
            text: String::from_utf8_lossy(&fs::read(&path)?).into_owned(),
            compiled_lines,
        })
    };
    files.into_iter().map(read).collect()
}

/// Every module but the support code, which is the same for all programs.
fn rust_modules(translated: &Translated) -> Result<Vec<String>> {
    let support = checkout().join("scylla-build/src/support");
    let folders = ["", "ffi", "memory"].map(|it| texts_in(&support.join(it)));
    let support = folders.into_iter().collect::<Result<Vec<_>>>()?.concat();
    let mut modules = texts_in(&translated.root.with_file_name(""))?;
    modules.retain(|text| !support.contains(text));
    Ok(modules)
}

fn texts_in(folder: &Path) -> Result<Vec<String>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        paths.push(entry?.path());
    }
    paths.retain(|path| path.extension().is_some_and(|it| it == "rs"));
    paths.sort();
    paths.iter().map(|it| Ok(fs::read_to_string(it)?)).collect()
}

fn words(text: &str) -> Vec<&str> {
    let words = text.split(|character| !is_in_word(character));
    words
        .filter(|it| it.contains(char::is_alphanumeric))
        .collect()
}

/// What the Rust defines, without the `_` that sets a name apart from a keyword.
fn rust_names(rust: &str) -> BTreeSet<&str> {
    let code = rust.lines().filter_map(|line| line.split("//").next());
    let words: Vec<&str> = code.flat_map(words).collect();
    (words.windows(2))
        .filter(|pair| ["fn", "struct", "enum", "type", "const", "static"].contains(&pair[0]))
        .flat_map(|pair| [pair[1], pair[1].trim_end_matches('_')])
        .collect()
}

fn rustfmt_changes(root: &Path) -> Result<Vec<String>> {
    let mut command = Command::new("rustfmt");
    command.args(["--check", "--color=never", "--edition=2024"]);
    let output = command.arg(root).output()?;
    let differences = String::from_utf8_lossy(&output.stdout);
    let changes: Vec<String> = (differences.split("Diff in ").skip(1).map(String::from)).collect();
    if changes.is_empty() && !output.status.success() {
        let stderr = String::from_utf8_lossy(&output.stderr);
        return Err(format!("rustfmt failed: {stderr}").into());
    }
    Ok(changes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_translated_and_enabled_c_is_counted() {
        let text = "/* Adds a step. */\n#define STEP(x) \\\n  ((x) + 1)\n#define UNUSED 2\n\
                    int next(int);\n\n/* Twice. */\nint API(next)(int x) {\n#if 0\n  old(); // Old.\n\
                    #endif\n\n  // Twice.\n  return STEP(x);\n}\n/* Never called. */\nvoid other() {}\n";
        let file = CFile {
            name: "a.c".into(),
            text: text.into(),
            compiled_lines: [2, 14].into(),
        };
        let rust = "/// Twice.\nfn next(x: i32) -> i32 {\n\n    x + 1\n}\n";
        let quality = Quality::against_c(&[file], rust);
        assert_eq!(quality.comments, 3);
        assert_eq!(
            quality.lost_comments,
            ["a.c:1: /* Adds a step. */", "a.c:13: // Twice."]
        );
        let length = |lines, code_lines| Length { lines, code_lines };
        assert_eq!(quality.c_length, length(8, 5));
        assert_eq!(quality.rust_length, length(4, 3));
    }
}
