//! The pragmas that change what C means. libclang does not show them, so they are found in the tokens.

use std::collections::BTreeSet;

use super::index::Index;
use crate::diagnostic::Diagnostic;
use crate::source::{Sources, Span};

/// One pragma that the preprocessor did not skip.
struct Pragma {
    /// Of its first word, or of the string that it is in.
    span: Span,
    /// The two tokens after that word.
    operands: [String; 2],
}

/// Each `#pragma word …` and `_Pragma("word …")`, and each `MACRO(word name …)`, which is no C unless
/// the macro makes a pragma of it.
fn starting_with(word: &str, index: &Index) -> Vec<Pragma> {
    let mut pragmas = Vec::new();
    for (&key, &(file, bytes)) in &index.files {
        let text = String::from_utf8_lossy(bytes);
        let is_word = |(at, _): (usize, &str)| {
            !text[..at].ends_with(is_in_name) && !text[at + word.len()..].starts_with(is_in_name)
        };
        if !text.match_indices(word).any(is_word) {
            continue;
        }
        let tokens = index.unit.tokens(key, bytes.len() as u32);
        for (at, (offset, first)) in tokens.iter().enumerate().skip(2) {
            let token = |at: usize| tokens.get(at).map_or("", |(_, text)| text.as_str());
            let operands = match (token(at - 2), token(at - 1)) {
                ("#" | "%:", "pragma") if first == word => [token(at + 1), token(at + 2)],
                (_, "(") if first == word && token(at + 1).starts_with(is_in_name) => {
                    [token(at + 1), token(at + 2)]
                }
                ("_Pragma", "(") => match split(first.trim_start_matches('L').trim_matches('"')) {
                    (first, rest) if first == word => [split(rest).0, split(split(rest).1).0],
                    _ => continue,
                },
                _ => continue,
            };
            if !index.unit.always_skips(key, *offset) {
                pragmas.push(Pragma {
                    span: Span {
                        file,
                        start: *offset,
                        end: offset + first.len() as u32,
                    },
                    operands: operands.map(String::from),
                });
            }
        }
    }
    pragmas
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || "_$".contains(character)
}

/// The first name or sign in `text`, and what follows it.
fn split(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let name = text.len() - text.trim_start_matches(is_in_name).len();
    let sign = text.chars().next().map_or(0, char::len_utf8);
    text.split_at(name.max(sign))
}

/// What one unit's `#pragma weak` names. libclang does not show the attribute that this adds.
#[derive(Default)]
pub struct Weak {
    pub names: BTreeSet<String>,
    /// Those that `#pragma weak name = other` makes stand for another function.
    pub aliases: BTreeSet<String>,
}

impl Weak {
    pub fn of(index: &Index) -> Self {
        let mut weak = Self::default();
        for pragma in starting_with("weak", index) {
            let [name, sign] = pragma.operands;
            if sign == "=" {
                weak.aliases.insert(name.clone());
            }
            weak.names.insert(name);
        }
        weak
    }
}

/// What an `optimize` pragma or attribute may ask for, perhaps only of GCC. libclang shows neither, so
/// this goes by the text: wrapping, or keeping a wipe, where the C did not ask is harmless.
#[derive(Default)]
pub struct OptimiserRequests {
    pub wrapping: bool,
    pub turning_off: bool,
}

impl OptimiserRequests {
    pub fn of(sources: &Sources) -> Self {
        let mut requests = Self::default();
        for file in sources.files() {
            let text = String::from_utf8_lossy(&file.bytes);
            if text.contains("optimize") {
                let has = |words: &[&str]| words.iter().any(|it| text.contains(it));
                requests.wrapping |= has(&["wrapv", "no-strict-overflow"]);
                requests.turning_off |=
                    has(&["O0\"", "optimize off", "optimize(0)", "optimize (0)"]);
            }
        }
        requests
    }
}

/// GCC swaps the bytes in each struct after such a pragma.
pub fn refuse_storage_orders(index: &Index, faults: &mut Vec<Diagnostic>) {
    const NAME: &str = "scalar_storage_order";
    let foreign = if index.big_endian { "little" } else { "big" };
    for pragma in starting_with(NAME, index) {
        if pragma.operands[0] == foreign {
            let error = Diagnostic::error(
                format!("`#pragma {NAME}` cannot be translated"),
                "take the files that use it out of `sources`, and build them with the cc crate",
            );
            faults.push(error.at(pragma.span));
        }
    }
}
