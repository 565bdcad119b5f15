//! The counts that a run of calls reports.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::family::ROTATION;
use super::template::Features;
use super::trial::Verdict;

#[derive(Default)]
pub struct Report {
    agreed: u64,
    pub refused: u64,
    pub wrong: u64,
    /// How many of the sequences that agree have each feature.
    features: BTreeMap<&'static str, u64>,
    /// How often those took each step, and how often the library rejected it.
    steps: BTreeMap<String, (u64, u64)>,
}

impl Report {
    pub fn add(&mut self, verdict: &Verdict, features: &Features) {
        match verdict {
            Verdict::Refused(_) => self.refused += 1,
            Verdict::Wrong(_) => self.wrong += 1,
            Verdict::Agrees(trace) => {
                self.agreed += 1;
                for feature in features {
                    *self.features.entry(feature).or_default() += 1;
                }
                for step in trace.split("> ").skip(1) {
                    let name = step.split(' ').next().unwrap_or_default();
                    let (taken, rejected) = self.steps.entry(name.to_owned()).or_default();
                    *taken += 1;
                    *rejected += u64::from(step.contains("\nresult -"));
                }
            }
        }
    }

    /// A line for each feature, and for each step that was taken.
    pub fn coverage(&self) -> String {
        let features = ROTATION
            .iter()
            .flat_map(|it| it.features().chain([it.name]));
        let features = BTreeSet::from_iter(features).into_iter().map(|feature| {
            let count = self.features.get(feature).unwrap_or(&0);
            format!("{count:6} agree with {feature}\n")
        });
        let steps = self.steps.iter().map(|(name, counts)| match counts {
            (taken, 0) => format!("{taken:6} steps are {name}\n"),
            (taken, rejected) => format!("{taken:6} steps are {name}, {rejected} rejected\n"),
        });
        features.chain(steps).collect()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "{} sequences agree, {} refused, {} wrong",
            self.agreed, self.refused, self.wrong
        )
    }
}
