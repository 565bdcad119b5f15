//! Edits of the user's text that leave every other byte as it is.

use std::ops::Range;

pub const BYTE_ORDER_MARK: char = '\u{feff}';

/// `old` and then `new`, with a blank line between them and `old`'s kind of line ending.
pub fn appended(old: &str, new: &str) -> String {
    let gap = match old.trim_start_matches(BYTE_ORDER_MARK) {
        "" => "",
        _ if old.ends_with('\n') => "\n",
        _ => "\n\n",
    };
    old.to_owned() + &with_line_endings_of(old, &format!("{gap}{new}"))
}

pub fn with_line_endings_of(model: &str, text: &str) -> String {
    match model.contains("\r\n") {
        true => text.replace("\r\n", "\n").replace('\n', "\r\n"),
        false => text.to_owned(),
    }
}

/// `new` is `old` with one run of lines changed, from a printer that knows neither line endings
/// nor byte-order marks. This takes only that run from it.
pub fn patched(old: &str, new: &str) -> String {
    let body = old.trim_start_matches(BYTE_ORDER_MARK);
    let new = new.trim_start_matches(BYTE_ORDER_MARK);
    let [before, after] = [body, new].map(|it| it.split_inclusive('\n').collect::<Vec<_>>());
    let is_same =
        |(one, other): &(&&str, &&str)| one.replace("\r\n", "\n") == other.replace("\r\n", "\n");
    let head = before.iter().zip(&after).take_while(is_same).count();
    let from_end = before[head..].iter().rev().zip(after[head..].iter().rev());
    let tail = from_end.take_while(is_same).count();
    [
        &old[..old.len() - body.len()],
        &before[..head].concat(),
        &*with_line_endings_of(old, &after[head..after.len() - tail].concat()),
        &before[before.len() - tail..].concat(),
    ]
    .concat()
}

/// Takes out tokens, and leaves the comments that are between them.
#[derive(Default)]
pub struct Cuts(Vec<(Range<usize>, String)>);

impl Cuts {
    pub fn remove(&mut self, tokens: impl IntoIterator<Item = Range<usize>>) {
        self.replace(tokens, String::new());
    }

    /// `text` goes where the first of the tokens is.
    pub fn replace(&mut self, tokens: impl IntoIterator<Item = Range<usize>>, mut text: String) {
        let cuts = tokens.into_iter().map(|it| (it, std::mem::take(&mut text)));
        self.0.extend(cuts);
    }

    pub fn covers(&self, offset: usize) -> bool {
        self.0.iter().any(|(it, _)| it.contains(&offset))
    }

    pub fn apply(mut self, text: &str) -> String {
        self.0.sort_by_key(|(it, _)| it.start);
        self.0.dedup_by(|(next, replacement), (run, _)| {
            let joins = replacement.is_empty() && text[run.end..next.start].trim().is_empty();
            if joins {
                run.end = next.end;
            }
            joins
        });
        let mut text = text.to_owned();
        for (run, replacement) in self.0.into_iter().rev() {
            match replacement.is_empty() {
                true => text.replace_range(with_spacing(&text, run), ""),
                false => text.replace_range(run, &replacement),
            }
        }
        text
    }
}

/// Adds the space that would be left over, or the whole line if nothing else is on it.
fn with_spacing(text: &str, run: Range<usize>) -> Range<usize> {
    let before = text[..run.start].trim_end_matches([' ', '\t']);
    let after = text[run.end..].trim_start_matches([' ', '\t']);
    let starts_line = before.is_empty() || before.ends_with(['\n', BYTE_ORDER_MARK]);
    let next_line = (after.strip_prefix("\r\n").or(after.strip_prefix('\n')))
        .or(after.is_empty().then_some(""));
    match (starts_line, next_line) {
        (true, Some(rest)) => before.len()..text.len() - rest.len(),
        (false, _) if !before.ends_with('[') => before.len()..run.end,
        _ => run.start..text.len() - after.len(),
    }
}
