//! Finds the conditions that the C compiler decides otherwise than libclang, and rewrites them so
//! that libclang follows it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::copies::{Copies, Edits};
use super::toolchain::Toolchain;
use crate::clang::transcript::{Kind, Text, Transcript};
use crate::diagnostic::Diagnostic;
use crate::files::identity;
use crate::library::Library;
use crate::source::count_line_ends;

/// In the preprocessor's output, it is followed by a question's number and by both answers.
const ANSWER: &str = "scylla_answer";

/// A branch that is newly taken may hold more such conditions, but never this many levels of them.
const MOST_ROUNDS: usize = 12;

/// A file's number, and the index of a directive in it.
type Condition = (usize, usize);

#[derive(Default)]
struct Questions {
    /// By real path, as they were before any was rewritten.
    numbers: BTreeMap<PathBuf, usize>,
    originals: Vec<Rc<Text>>,
}

impl Edits for Questions {
    fn condition(&mut self, text: &Rc<Text>, index: usize, holds: bool) -> Vec<u8> {
        let path = identity(&text.path);
        let number = *self.numbers.entry(path).or_insert_with(|| {
            self.originals.push(text.clone());
            self.originals.len() - 1
        });
        let original = &self.originals[number];
        let directive = &original.directives[index];
        let operand = String::from_utf8_lossy(original.operand(directive));
        // From the copy's folder, this could not find a header that lies beside the original.
        if operand
            .split("__has_")
            .skip(1)
            .any(|it| it.split(')').next().is_some_and(|it| it.contains('"')))
        {
            return Vec::new();
        }
        let keyword = directive.keyword.trim_start_matches("el");
        let answer = format!("{ANSWER} {number} {index} {}", u8::from(holds));
        format!("\n#{keyword} {operand}\n {answer} 1 \n#else\n {answer} 0 \n#endif\n").into_bytes()
    }
}

/// Fills in `library.rewritten`. Gives the place and the text of each condition that it changed.
pub fn follow_compiler(
    library: &mut Library,
    toolchain: &Toolchain,
    folder: &Path,
) -> Result<Vec<String>, Diagnostic> {
    let (mut questions, mut disputed) = (Questions::default(), BTreeSet::new());
    let mut settled = BTreeMap::new();
    for _ in 0..MOST_ROUNDS {
        let mut answers = BTreeMap::<Condition, BTreeSet<bool>>::new();
        let mut copies = Copies::new(folder)?;
        for source in &library.sources {
            let transcript = Transcript::of(library, source)?;
            let copy = copies.source("questions.c", (source, &transcript), &mut questions, "")?;
            // After an error in a condition that it would never reach, the preprocessor goes on.
            let output = toolchain.preprocess(&copy)?.stdout;
            for answer in String::from_utf8_lossy(&output).split(ANSWER).skip(1) {
                let numbers = answer
                    .split_whitespace()
                    .take(4)
                    .map_while(|it| it.parse().ok());
                if let [file, index, libclangs, compilers] = numbers.collect::<Vec<usize>>()[..] {
                    answers
                        .entry((file, index))
                        .or_default()
                        .insert(compilers == 1);
                    disputed.extend((libclangs != compilers).then_some((file, index)));
                }
            }
        }
        // One whose answer varies depends on others, and follows once they are settled.
        let constant = |it: &Condition| {
            let answers = answers.get(it).filter(|it| it.len() == 1)?;
            Some((*it, answers.contains(&true)))
        };
        let verdicts: BTreeMap<_, _> = disputed.iter().filter_map(constant).collect();
        if verdicts == settled {
            break;
        }
        settled = verdicts;
        library.rewritten = rewrite(&questions.originals, &settled);
    }
    let describe = |&(file, index): &Condition| {
        let text = &questions.originals[file];
        let range = text.directives[index].range.clone();
        let line = count_line_ends(&text.bytes[..range.start]) + 1;
        let written = String::from_utf8_lossy(&text.bytes[range]);
        let first_line = written.lines().next().unwrap_or_default();
        format!("{}:{line}: {first_line}", text.path.display())
    };
    Ok(settled.keys().map(describe).collect())
}

/// No byte moves, so that spans fit the original too.
fn rewrite(originals: &[Rc<Text>], verdicts: &BTreeMap<Condition, bool>) -> Vec<(String, Vec<u8>)> {
    let mut rewritten = BTreeMap::new();
    for (&(file, index), &holds) in verdicts {
        let (text, directive) = (&originals[file], &originals[file].directives[index]);
        let path = text.path.to_string_lossy().into_owned();
        let bytes = rewritten.entry(path).or_insert_with(|| text.bytes.clone());
        let keyword = if directive.kind == Kind::If {
            "if"
        } else {
            "elif"
        };
        let mut new = format!("#{keyword} {}", u8::from(holds))
            .into_bytes()
            .into_iter();
        for byte in &mut bytes[directive.range.clone()] {
            *byte = new
                .next()
                .unwrap_or(if b"\r\n".contains(byte) { *byte } else { b' ' });
        }
    }
    rewritten.into_iter().collect()
}
