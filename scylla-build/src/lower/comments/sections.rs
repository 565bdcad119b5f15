//! Tells the heading of a section from the documentation of the function that follows it.

use std::ops::Range;

/// A title has no more words than this, and one between rules on its own line twice as many.
const MOST_WORDS: usize = 4;
const RULES: &[char] = &['-', '=', '*', '#', '/', '~', '_', '+'];
/// Doxygen's commands that open a group, and Xcode's mark.
const MARKS: [&str; 10] = [
    "@name",
    "\\name",
    "@defgroup",
    "\\defgroup",
    "@addtogroup",
    "\\addtogroup",
    "@{",
    "\\{",
    "@}",
    "MARK:",
];

/// The declaration that some comments stand beside.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub name: &'a str,
    /// The next line declares something that has no comment of its own.
    pub opens_group: bool,
}

/// How many of these adjacent comments, from the first on, are headings or come before one.
pub fn count_headings(text: &[u8], comments: &[&Range<usize>], subject: Subject) -> usize {
    let joined = |start: usize, end: usize| {
        String::from_utf8_lossy(&text[comments[start].start..comments[end - 1].end])
    };
    let ends_heading = |&end: &usize| {
        // A box is at most a title between two rules, and a bare title has to stand alone.
        (end.saturating_sub(3)..end).any(|start| is_banner(&joined(start, end), subject.name))
            || comments.len() == 1 && subject.opens_group && is_label(&joined(0, 1), subject.name)
    };
    (1..=comments.len()).rfind(ends_heading).unwrap_or(0)
}

fn is_banner(comment: &str, name: &str) -> bool {
    let is_rule = |line: &str| bare(line).is_empty() && line.trim().len() > 4;
    let mut lines = Vec::from_iter(comment.lines().map(str::trim));
    lines.retain(|it| is_rule(it) || !bare(it).is_empty());
    match lines[..] {
        [first, ..]
            if MARKS
                .iter()
                .any(|&it| bare(first).split(' ').next() == Some(it)) =>
        {
            true
        }
        [above, title, below] if is_rule(above) && is_rule(below) => {
            is_title(bare(title), name, MOST_WORDS) && !is_sentence(bare(title))
        }
        [line] => is_between_rules(line) && is_title(bare(line), name, 2 * MOST_WORDS),
        _ => false,
    }
}

/// Such as `/* Accessors */`. A comment that is marked for a documentation tool is none.
fn is_label(comment: &str, name: &str) -> bool {
    !comment.contains('\n')
        && !["/**", "/*!", "///", "//!"]
            .iter()
            .any(|it| comment.starts_with(it))
        && is_title(bare(comment), name, MOST_WORDS)
        && !is_sentence(bare(comment))
}

fn is_between_rules(line: &str) -> bool {
    let inside = line.get(2..).unwrap_or_default();
    let inside = inside.strip_suffix("*/").unwrap_or(inside).trim();
    let (before, after) = (
        inside.trim_start_matches(RULES),
        inside.trim_end_matches(RULES),
    );
    before.len().max(after.len()) + 2 <= inside.len()
}

fn is_title(text: &str, name: &str, most_words: usize) -> bool {
    (1..=most_words).contains(&text.split_whitespace().count()) && !mentions(text, name)
}

fn is_sentence(text: &str) -> bool {
    let text = text.to_lowercase();
    text.ends_with('.')
        || ["a", "an", "the", "if", "returns"]
            .iter()
            .any(|it| mentions(&text, it))
}

pub fn mentions(text: &str, name: &str) -> bool {
    (text.split(|it: char| !it.is_alphanumeric() && it != '_')).any(|word| word == name)
}

/// Without markers and decoration.
fn bare(line: &str) -> &str {
    line.trim_matches(|it: char| it.is_whitespace() || it == '!' || RULES.contains(&it))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lower::comments::scan::Scanned;

    fn count(text: &str, opens_group: bool) -> usize {
        let comments = Scanned::new(text.as_bytes()).comments;
        let name = "reset";
        let subject = Subject { name, opens_group };
        count_headings(text.as_bytes(), &Vec::from_iter(&comments), subject)
    }

    #[test]
    fn a_title_in_rules_is_a_heading() {
        assert_eq!(count("/*-- Core (low-level) functions --*/", false), 1);
        assert_eq!(count("// ==== Streams ====\n// Starts again", false), 1);
        assert_eq!(
            count("/*-*****\n*  Streams\n*******/\n/*! Starts again */", false),
            1
        );
        assert_eq!(
            count("//------\n// Streams\n//------\n// Starts again", false),
            3
        );
        assert_eq!(
            count("/** @name Streams\n * All of them.\n */\n/** @{ */", false),
            2
        );
    }

    #[test]
    fn decorated_documentation_is_none() {
        assert_eq!(count("/* ======\n * Start again\n */", false), 0);
        assert_eq!(count("/*******\n * Clears the state\n *******/", false), 0);
        assert_eq!(count("/*******\n * Name: reset\n *******/", false), 0);
        assert_eq!(count("/** Start again **/", false), 0);
    }

    #[test]
    fn a_bare_title_is_one_only_above_a_group() {
        assert_eq!(count("/* Stream functions */", true), 1);
        assert_eq!(count("/* Stream functions */", false), 0);
        assert_eq!(count("/* Clears the state */", true), 0);
        assert_eq!(count("/** Start again */", true), 0);
    }
}
