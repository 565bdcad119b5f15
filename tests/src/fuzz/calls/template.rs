//! Fills in a template of C or Rust for the features that a library has.
//!
//! | Text | Means |
//! |---|---|
//! | `[a !b] line` | the line, if the library has feature `a` and lacks `b` |
//! | `#if a !b`, `#else`, `#end` | the same for several lines |
//! | `#each`, `#end` | the lines once for each codec, with its features, and its name for `$` |
//! | `@n`, `@{x\|y}` | a random number from 1 to 255; one of the texts |

use std::collections::BTreeSet;

use super::family::Family;
use crate::fuzz::generator::Random;

pub type Features = BTreeSet<&'static str>;

pub struct Codec {
    pub name: &'static str,
    pub features: Features,
}

pub struct Filler<'a> {
    pub family: &'a Family,
    pub features: &'a Features,
    pub codecs: &'a [Codec],
    pub random: Random,
    /// The features that the library has and that a template has asked about.
    pub used: Features,
}

impl<'a> Filler<'a> {
    pub fn fill(&mut self, template: &str) -> String {
        self.block(&Vec::from_iter(template.lines()), None)
    }

    fn block(&mut self, mut lines: Lines<'_>, codec: Option<&'a Codec>) -> String {
        let mut text = String::new();
        while let Some((&line, rest)) = lines.split_first() {
            lines = rest;
            if opens_block(line) {
                let (first, second);
                (first, second, lines) = split_block(rest);
                if let Some(condition) = line.strip_prefix("#if ") {
                    let holds = self.holds(condition, codec);
                    text += &self.block(if holds { first } else { second }, codec);
                } else {
                    for codec in self.codecs {
                        text += &self.block(first, Some(codec));
                    }
                }
                continue;
            }
            let guarded = line.strip_prefix('[').and_then(|it| it.split_once("] "));
            let (condition, line) = guarded.unwrap_or(("", line));
            if self.holds(condition, codec) {
                text += &self.holes(&line.replace('$', codec.map_or("$", |it| it.name)));
                text.push('\n');
            }
        }
        text
    }

    fn holds(&mut self, condition: &str, codec: Option<&Codec>) -> bool {
        condition.split_whitespace().all(|word| {
            let name = word.trim_start_matches('!');
            let feature = self.family.features().find(|it| *it == name);
            let feature = feature.unwrap_or_else(|| panic!("`{name}` is not a feature"));
            let is_present = self.features.contains(feature)
                || codec.is_some_and(|it| it.features.contains(feature));
            self.used.extend(is_present.then_some(feature));
            is_present != word.starts_with('!')
        })
    }

    fn holes(&mut self, line: &str) -> String {
        let mut parts = line.split('@');
        let mut filled = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            filled += &match part.strip_prefix('{').and_then(|it| it.split_once('}')) {
                Some((texts, rest)) => {
                    let text = self.random.pick(&Vec::from_iter(texts.split('|')));
                    format!("{text}{rest}")
                }
                None => format!("{}{}", 1 + self.random.below(255), &part[1..]),
            };
        }
        filled
    }
}

fn opens_block(line: &str) -> bool {
    line.starts_with("#if ") || line == "#each"
}

type Lines<'a> = &'a [&'a str];

/// The lines before the open block's `#else`, those from there to its `#end`, and those after it.
fn split_block(lines: Lines<'_>) -> (Lines<'_>, Lines<'_>, Lines<'_>) {
    let (mut depth, mut middle) = (0, None);
    for (at, &line) in lines.iter().enumerate() {
        match (line, depth) {
            ("#else", 0) => middle = Some(at),
            ("#end", 0) => {
                let second = middle.map_or(&[][..], |it| &lines[it + 1..at]);
                return (&lines[..middle.unwrap_or(at)], second, &lines[at + 1..]);
            }
            ("#end", _) => depth -= 1,
            _ => depth += usize::from(opens_block(line)),
        }
    }
    panic!("a block of a template has no `#end`");
}
