//! Draws a library, its two drivers, and sequences of steps to propose to them.

use std::path::Path;
use std::{fmt, fs};

use super::family::{Choice, DECODER, ROTATION};
use super::template::{Codec, Features, Filler};
use crate::Result;
use crate::fuzz::generator::Random;

const SEQUENCES: usize = 8;
const STEPS: usize = 400;
/// As in `replay.h`.
const SLOTS: usize = 3;

pub struct Library {
    files: Vec<(String, String)>,
    /// With the name of its family.
    pub features: Features,
}

impl Library {
    /// It has none of the features in `without`, and keeps its others.
    pub fn new(number: u64, without: &[&str]) -> Self {
        let family = ROTATION[number as usize % ROTATION.len()];
        let mut random = Random(number);
        let mut draw = |choices: &[Choice]| -> Features {
            let entries = choices.iter().map(|it| random.pick(it).split_whitespace());
            let allowed = entries.filter(|it| !it.clone().any(|it| without.contains(&it)));
            allowed.flatten().collect()
        };
        let mut features = draw(family.choices);
        // A call that stores the stream's address and also takes a report makes both handles, which have another API.
        if features.contains("back_pointer_renewed") {
            features.remove("kept_report");
        }
        let codecs = ["enc", "dec"].map(|name| Codec {
            name,
            features: draw(family.codec_choices),
        });
        let decoder = features.get(DECODER).copied();
        let mut filler = Filler {
            family,
            features: &features,
            codecs: &codecs[..1 + usize::from(decoder.is_some())],
            random: Random(random.next()),
            used: decoder.into_iter().chain([family.name]).collect(),
        };
        let filled = (family.templates).map(|(name, text)| (name.to_owned(), filler.fill(text)));
        let steps = Vec::from_iter(filled.iter().flat_map(|(_, text)| weighted_steps(text)));
        let sequences = (0..SEQUENCES).map(|index| {
            (
                format!("sequence_{index}.steps"),
                sequence(&steps, &mut random),
            )
        });
        let listed = Vec::from_iter(filler.used.iter().copied()).join(", ");
        let manifest = format!("# {listed}\n[library.generated]\nsources = [\"lib.c\"]\n");
        let mut files = vec![("Scylla.toml".to_owned(), manifest)];
        files.extend(filled.iter().cloned().chain(sequences));
        Self {
            files,
            features: filler.used,
        }
    }

    /// Replaces `folder`.
    pub fn save(&self, folder: &Path) -> Result {
        if folder.exists() {
            fs::remove_dir_all(folder)?;
        }
        fs::create_dir_all(folder)?;
        for (name, text) in &self.files {
            fs::write(folder.join(name), text)?;
        }
        Ok(())
    }
}

/// The name in each `ON(name, weight)` of a C driver, as many times as its weight.
fn weighted_steps(driver: &str) -> impl Iterator<Item = &str> {
    let steps = driver.lines().filter_map(|line| {
        let (arguments, _) = line.trim_start().strip_prefix("ON(")?.split_once(')')?;
        let (name, weight) = arguments.split_once(", ")?;
        Some(vec![name; weight.parse().ok()?])
    });
    steps.flatten()
}

/// It stays with one object for a while, so that calls build on each other.
fn sequence(steps: &[&str], random: &mut Random) -> String {
    let mut slot = 0;
    let line = |_| {
        if random.one_in(5) {
            slot = random.below(SLOTS);
        }
        let (name, other, number) = (random.pick(steps), random.below(SLOTS), random.below(1000));
        format!("{name} {slot} {other} {number}\n")
    };
    (0..STEPS).map(line).collect()
}

impl fmt::Display for Library {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.files.iter()).try_for_each(|(name, text)| writeln!(out, "// {name}\n{text}"))
    }
}
