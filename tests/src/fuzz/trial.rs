//! Compares generated programs, and says whether two fail in the same way.

use std::fs;

use super::oracle;
use super::source::Piece;
use crate::Result;
use crate::compare::Comparison;
use crate::outcome::Outcome;
use crate::program::Program;

pub fn compare(comparison: &Comparison, sources: &[Piece]) -> Result<Vec<Outcome>> {
    let mut programs = Vec::new();
    for (index, source) in sources.iter().enumerate() {
        let path = comparison.folder.join(format!("trial_{index}.c"));
        fs::write(&path, source.to_string())?;
        programs.push(Program {
            is_generated: true,
            ..Program::from_c(&path)?
        });
    }
    comparison.run(&programs)
}

/// What went wrong, in words that stay the same as the program shrinks.
pub fn fault(outcome: &Outcome) -> Option<String> {
    let gist = |text: &str| {
        let line = text.lines().next().unwrap_or_default();
        let unquoted = line.split('`').step_by(2).flat_map(str::chars);
        unquoted
            .filter(|it| !it.is_ascii_digit())
            .collect::<String>()
    };
    Some(match outcome {
        Outcome::Translated | Outcome::Agrees { .. } | Outcome::SlowC => return None,
        Outcome::Refused(errors) => format!("refused: {}", gist(errors)),
        Outcome::TranslatorFailed(text) => format!("translator: {}", gist(text)),
        Outcome::RustcError(_, errors) => format!("rustc: {}", gist(errors)),
        Outcome::BadC(_) => "bad C".to_owned(),
        Outcome::Differs { .. } => "differs".to_owned(),
        Outcome::Panics { .. } => "panics".to_owned(),
        Outcome::Timeout { .. } => "timeout".to_owned(),
    })
}

/// A cut can make the behaviour undefined, and then a different run shows nothing.
pub fn fails_with(comparison: &Comparison, source: &Piece, wanted: &str) -> Result<bool> {
    let outcome = compare(comparison, std::slice::from_ref(source))?.remove(0);
    if fault(&outcome).as_deref() != Some(wanted) {
        return Ok(false);
    }
    match outcome {
        Outcome::Differs { .. } | Outcome::Panics { .. } | Outcome::Timeout { .. } => {
            oracle::seems_defined(&comparison.folder.join("trial_0.c"), comparison.seeds)
        }
        _ => Ok(true),
    }
}
