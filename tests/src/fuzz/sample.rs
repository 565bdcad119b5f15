//! A generated program: its files and its manifest, all of which can be shrunk.

use std::path::{Path, PathBuf};
use std::{fmt, fs};

use super::census::Census;
use super::source::Piece;
use crate::Result;
use crate::program::Program;

const MANIFEST: &str = "Scylla.toml";

#[derive(Clone)]
pub struct Sample {
    /// Each with its name. The manifest is first, and the file with `run` is last.
    files: Vec<(String, Piece)>,
    pub census: Census,
}

impl Sample {
    /// `settings` are lines for the library's table in the manifest.
    pub fn new(mut files: Vec<(String, Piece)>, settings: Vec<Piece>, census: Census) -> Self {
        let head = "sources = [\"*.c\"]\nflags = [\"-std=gnu11\"]\napi = [\"run\"]";
        files.insert(0, (MANIFEST.to_owned(), Piece::around(head, settings, "")));
        Self { files, census }
    }

    /// Replaces `folder` with the program, as a library that is called `name`.
    pub fn save(&self, folder: &Path, name: &str) -> Result<Saved> {
        if folder.exists() {
            fs::remove_dir_all(folder)?;
        }
        fs::create_dir_all(folder)?;
        let mut c_sources = Vec::new();
        for (file, text) in &self.files {
            let path = folder.join(file);
            match file.as_str() {
                MANIFEST => fs::write(&path, format!("[library.{name}]\n{text}"))?,
                _ => fs::write(&path, text.to_string())?,
            }
            c_sources.extend(file.ends_with(".c").then_some(path));
        }
        let manifest = folder.join(MANIFEST);
        let program = Program {
            is_generated: true,
            ..Program::all_in_manifest(&manifest)?.remove(0)
        };
        Ok(Saved {
            manifest,
            c_sources,
            program,
        })
    }

    /// Cuts pieces and files until `still_fails` allows no more. Uses go before what they use.
    pub fn shrink(&mut self, still_fails: &mut dyn FnMut(&Sample) -> Result<bool>) -> Result {
        let mut has_cut = true;
        while has_cut {
            has_cut = false;
            for index in (0..self.files.len()).rev() {
                let mut smaller = self.clone();
                has_cut |= self.files[index].1.shrink(&mut |text| {
                    smaller.files[index].1 = text.clone();
                    still_fails(&smaller)
                })?;
            }
        }
        for index in (1..self.files.len() - 1).rev() {
            let mut smaller = self.clone();
            smaller.files.remove(index);
            if still_fails(&smaller)? {
                *self = smaller;
            }
        }
        Ok(())
    }
}

pub struct Saved {
    pub manifest: PathBuf,
    pub c_sources: Vec<PathBuf>,
    pub program: Program,
}

impl fmt::Display for Sample {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.files.iter()).try_for_each(|(name, text)| writeln!(out, "// {name}\n{text}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shrinking_leaves_the_fault_and_what_it_needs_in_every_file() {
        let lines = |texts: &[&str]| texts.iter().copied().map(Piece::line).collect::<Vec<_>>();
        let file = |name: &str, items| (name.to_owned(), Piece::around("", items, ""));
        let block = Piece::around("{", lines(&["a++;", "b++;", "c++;"]), "}");
        let files = vec![
            file("one.c", lines(&["int a;", "int b;"])),
            file("two.c", lines(&["int c;"])),
            file("run.c", vec![block]),
        ];
        let mut sample = Sample::new(files, lines(&["a = 1", "b = 2"]), Census::default());
        let mut still_fails = |sample: &Sample| {
            let has = |part: String| sample.to_string().contains(&part);
            let is_used = |name| has(format!("{name}++")) || has(format!("\n{name} = "));
            let is_declared = |name| !is_used(name) || has(format!("int {name}"));
            let has_fault = has("b++".into()) && has("b = 2".into());
            Ok(has_fault && ["a", "b", "c"].into_iter().all(is_declared))
        };
        sample.shrink(&mut still_fails).unwrap();
        let left = "b = 2\n\n// one.c\nint b;\n\n// run.c\n{\n  b++;\n}\n\n";
        assert!(
            sample.to_string().ends_with(&format!("]\n{left}")),
            "{sample}"
        );
    }
}
