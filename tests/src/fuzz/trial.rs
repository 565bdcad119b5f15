//! Compares generated programs, and says whether two fail in the same way.

use std::collections::BTreeSet;

use super::census::Feature;
use super::oracle;
use super::sample::{Sample, Saved};
use crate::compare::Comparison;
use crate::outcome::Outcome;
use crate::{Result, translation};

fn save(comparison: &Comparison, index: usize, sample: &Sample) -> Result<Saved> {
    let folder = comparison.folder.join(format!("trial_{index}_sources"));
    sample.save(&folder, &format!("trial_{index}"))
}

/// Each outcome, and what the program shows if it agrees.
pub fn compare(
    comparison: &Comparison,
    samples: &[Sample],
) -> Result<Vec<(Outcome, BTreeSet<Feature>)>> {
    let mut programs = Vec::new();
    for (index, sample) in samples.iter().enumerate() {
        programs.push(save(comparison, index, sample)?.program);
    }
    let mut results = Vec::new();
    for ((outcome, program), sample) in comparison
        .run(&programs)?
        .into_iter()
        .zip(&programs)
        .zip(samples)
    {
        let mut features = BTreeSet::new();
        if let Outcome::Agrees { .. } = outcome {
            let translated = translation::reply_in(&comparison.folder_of(program))??;
            features = sample.census.features(&translated.functions_in_c());
        }
        results.push((outcome, features));
    }
    Ok(results)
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

/// Whether what is left of a program fails as the whole did.
pub fn fails_like(comparison: &Comparison, sample: &Sample, whole: &Outcome) -> Result<bool> {
    let saved = save(comparison, 0, sample)?;
    if !oracle::is_well_formed(&saved.c_sources)? {
        return Ok(false);
    }
    let mut comparison = comparison.clone();
    match whole {
        Outcome::RustcError(profile, _)
        | Outcome::Differs { profile, .. }
        | Outcome::Panics { profile, .. }
        | Outcome::Timeout { profile, .. } => comparison.profiles = vec![*profile],
        Outcome::Refused(_) | Outcome::TranslatorFailed(_) => comparison.profiles.clear(),
        _ => {}
    }
    let outcome = comparison.run(&[saved.program])?.remove(0);
    match outcome {
        _ if fault(&outcome) != fault(whole) => Ok(false),
        // A cut can make the behaviour undefined, and then a different run shows nothing.
        Outcome::Differs { .. } | Outcome::Panics { .. } | Outcome::Timeout { .. } => {
            oracle::seems_defined(&saved.c_sources, comparison.seeds)
        }
        _ => Ok(true),
    }
}
