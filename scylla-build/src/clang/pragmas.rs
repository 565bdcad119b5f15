//! The pragmas that change what C means. libclang does not show them, so they are found in the text.

use std::collections::BTreeSet;

use super::index::Index;
use crate::diagnostic::Diagnostic;
use crate::source::{Sources, Span};

/// One `#pragma` or `_Pragma`, from its first word to the end of the line.
struct Pragma<'t> {
    offset: u32,
    text: &'t str,
}

fn starting_with<'t>(word: &str, file: &'t str) -> Vec<Pragma<'t>> {
    let mut pragmas = Vec::new();
    for (at, _) in file.match_indices(word) {
        let before = file[..at].trim_end_matches([' ', '\t', '"', '(']);
        if before.ends_with("pragma") || before.ends_with("_Pragma") {
            pragmas.push(Pragma {
                offset: at as u32,
                text: file[at..].lines().next().unwrap_or_default(),
            });
        }
    }
    pragmas
}

/// The name that a `#pragma weak` starts with, and the text after it.
fn weak_name<'t>(pragma: &Pragma<'t>) -> (&'t str, &'t str) {
    let text = pragma.text["weak".len()..].trim_start();
    let rest = text.trim_start_matches(|it: char| it.is_alphanumeric() || it == '_');
    (&text[..text.len() - rest.len()], rest.trim_start())
}

/// Whether `#pragma weak` names it. libclang does not show the attribute that this adds.
pub fn is_named_weak(file: &[u8], name: &str) -> bool {
    let file = String::from_utf8_lossy(file);
    (starting_with("weak", &file).iter()).any(|pragma| weak_name(pragma).0 == name)
}

/// The names that `#pragma weak name = other` makes stand for another function.
pub fn weak_aliases(sources: &Sources) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for file in sources.files() {
        for pragma in starting_with("weak", &String::from_utf8_lossy(&file.bytes)) {
            let (name, rest) = weak_name(&pragma);
            if rest.starts_with('=') {
                names.insert(name.to_owned());
            }
        }
    }
    names
}

/// Whether an `optimize` pragma or attribute may ask for it. Wrapping where C did not ask is harmless.
pub fn may_ask_for_wrapping(sources: &Sources) -> bool {
    sources.files().any(|file| {
        let text = String::from_utf8_lossy(&file.bytes);
        text.contains("optimize") && (text.contains("wrapv") || text.contains("no-strict-overflow"))
    })
}

/// GCC swaps the bytes in each struct after such a pragma.
pub fn refuse_storage_orders(index: &Index, faults: &mut Vec<Diagnostic>) {
    const NAME: &str = "scalar_storage_order";
    let foreign = if index.big_endian { "little" } else { "big" };
    for (&key, &(file, bytes)) in &index.files {
        for Pragma { offset, text } in starting_with(NAME, &String::from_utf8_lossy(bytes)) {
            if text.contains(foreign) && !index.unit.skips(key, offset) {
                let error = Diagnostic::error(
                    format!("`#pragma {NAME}` cannot be translated"),
                    "take the files that use it out of `sources`, and build them with the cc crate",
                );
                faults.push(error.at(Span {
                    file,
                    start: offset,
                    end: offset + NAME.len() as u32,
                }));
            }
        }
    }
}
