//! The counts that a run reports.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::census::Feature;
use crate::outcome::Outcome;

#[derive(Default)]
pub struct Tally {
    agreed: u64,
    agreed_in_release: u64,
    too_slow: u64,
    pub refused: u64,
    pub failed: u64,
    /// How many of the programs that agree have each feature.
    features: BTreeMap<Feature, u64>,
}

impl Tally {
    pub fn add(&mut self, outcome: &Outcome, includes_release: bool) {
        match outcome {
            Outcome::Agrees { .. } => {
                self.agreed += 1;
                self.agreed_in_release += u64::from(includes_release);
            }
            Outcome::SlowC => self.too_slow += 1,
            Outcome::Refused(_) => self.refused += 1,
            _ => self.failed += 1,
        }
    }

    pub fn add_features(&mut self, features: BTreeSet<Feature>) {
        for feature in features {
            *self.features.entry(feature).or_default() += 1;
        }
    }

    /// A line for each feature.
    pub fn coverage(&self) -> String {
        let count = |feature| self.features.get(&feature).unwrap_or(&0);
        let lines =
            Feature::ALL.map(|(feature, text)| format!("{:6} agree with {text}\n", count(feature)));
        lines.concat()
    }

    pub fn judged(&self) -> u64 {
        self.agreed + self.refused + self.failed
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "{} agree ({} also in release), {} refused, {} failed, {} skipped as too slow in C",
            self.agreed, self.agreed_in_release, self.refused, self.failed, self.too_slow
        )
    }
}
