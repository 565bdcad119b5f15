//! Reduces a comment to its text.

use crate::minic::Comment;

/// The lines of one comment without markers, rules, margins and invisible characters.
pub fn clean(comment: &[u8]) -> Comment {
    let is_invisible = |character: char| {
        character.is_control() && character != '\n'
            || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    let text = decode(comment)
        .replace('\t', "    ")
        .replace(is_invisible, "");
    let body = match text.strip_prefix("/*") {
        Some(rest) => rest.strip_suffix("*/").unwrap_or(rest).trim_matches('*'),
        None => text.trim_start_matches('/'),
    };
    let mut body = body.strip_prefix('!').unwrap_or(body);
    body = body.strip_prefix("< ").unwrap_or(body);
    if body.starts_with("--") || body.ends_with("--") {
        body = body.trim_matches('-');
    }

    let mut lines: Vec<&str> = body.lines().map(str::trim_end).collect();
    let Some((first, rest)) = lines.split_first_mut() else {
        return vec![String::new()];
    };
    *first = first.trim_start();
    if rest
        .iter()
        .all(|line| line.is_empty() || line.trim_start().starts_with('*'))
    {
        for line in rest.iter_mut() {
            *line = line.trim_start().trim_start_matches('*');
        }
    }
    let indentation = |line: &&str| line.len() - line.trim_start_matches(' ').len();
    let margin = rest
        .iter()
        .filter(|line| !line.is_empty())
        .map(indentation)
        .min()
        .unwrap_or(0);
    for line in rest {
        *line = line.get(margin..).unwrap_or_default();
    }
    let is_rule = |line: &str| line.bytes().all(|byte| b"-=*#/_~+ ".contains(&byte));
    lines
        .iter()
        .map(|&line| {
            if is_rule(line) {
                String::new()
            } else {
                line.to_owned()
            }
        })
        .collect()
}

/// Takes a few scattered letters for Latin-1. Other legacy encodings cannot be told apart.
fn decode(comment: &[u8]) -> String {
    let is_latin_1 = str::from_utf8(comment).is_err()
        && !comment.iter().any(|byte| (0x80..0xa0).contains(byte))
        && comment.split(u8::is_ascii).all(|run| run.len() <= 2);
    match is_latin_1 {
        true => comment.iter().copied().map(char::from).collect(),
        false => String::from_utf8_lossy(comment).into_owned(),
    }
}

pub fn trim_blank_lines(lines: &mut Comment) {
    lines.dedup_by(|line, previous| line.is_empty() && previous.is_empty());
    lines.pop_if(|line| line.is_empty());
    if lines.first().is_some_and(String::is_empty) {
        lines.remove(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(comment: &str) -> Comment {
        let mut lines = clean(comment.as_bytes());
        trim_blank_lines(&mut lines);
        lines
    }

    #[test]
    fn decoration_is_removed() {
        assert_eq!(
            lines("/**\r\n * One.\r\n *\r\n *   Two.\r\n */"),
            ["One.", "", "  Two."]
        );
        assert_eq!(lines("/*--- Heading ---*/"), ["Heading"]);
        assert_eq!(lines("///< a\u{202e}b"), ["ab"]);
        assert!(lines("/*=========*/").is_empty());
    }
}
