//! The files that `__has_include`, `__has_embed` and `#embed` may ask for.
//!
//! libclang tells of none of them, so they are read from the text. Naming too many only costs a
//! needless translation, so branches that are not taken count, as does every definition of a macro.

use std::collections::{BTreeMap, BTreeSet};

pub const HEADER_OPERATORS: [&str; 2] = ["__has_include", "__has_include_next"];
pub const DATA_OPERATORS: [&str; 2] = ["__has_embed", "embed"];

/// A macro that holds its own name can spell names without end.
const MOST_NAMES: usize = 1000;

/// What follows the `#` of each directive, on one line.
pub fn directives(bytes: &[u8]) -> Vec<String> {
    let text = String::from_utf8_lossy(bytes);
    let (mut rest, mut directives) = (&*text, Vec::new());
    while let Some((_, after)) = rest.split_once('#') {
        rest = after;
        let mut directive = String::new();
        loop {
            let line;
            (line, rest) = rest.split_once('\n').unwrap_or((rest, ""));
            let line = line.trim_end();
            directive += line.strip_suffix('\\').unwrap_or(line);
            if !line.ends_with('\\') {
                break;
            }
        }
        directives.push(directive.trim_start().to_owned());
    }
    directives
}

pub fn may_probe(directive: &str) -> bool {
    directive.starts_with("embed")
        || directive.contains("__has_include")
        || directive.contains("__has_embed")
}

/// The names that `operators` may be given, directly or through macros.
pub fn names(directives: &[&str], operators: [&str; 2]) -> BTreeSet<String> {
    let mut bodies = BTreeMap::<_, Vec<_>>::new();
    for (name, body) in directives.iter().filter_map(|it| definition(it)) {
        bodies.entry(name).or_default().push(body);
    }
    let mut operators = BTreeSet::from(operators);
    let mut pending = Vec::new();
    let mut known = 0;
    while known < operators.len() {
        known = operators.len();
        for directive in directives {
            for (end, word) in words(directive) {
                if operators.contains(word) {
                    pending.extend(operand(&directive[end..], word).into_iter().flat_map(parts));
                    // A macro that uses an operator stands for it.
                    operators.extend(definition(directive).map(|(name, _)| name));
                }
            }
        }
    }
    let mut names = BTreeSet::new();
    while let Some(name) = pending.pop() {
        if names.len() < MOST_NAMES && names.insert(name.clone()) {
            for (end, word) in words(&name) {
                let (before, after) = (&name[..end - word.len()], &name[end..]);
                for body in bodies.get(word).into_iter().flatten() {
                    pending.extend(parts(&format!("{before}{body}{after}")));
                }
            }
        }
    }
    names
}

/// The name of the macro that a directive defines, and its body.
fn definition(directive: &str) -> Option<(&str, &str)> {
    let rest = directive.strip_prefix("define")?;
    let (end, name) = words(rest).next()?;
    let body = match rest[end..].strip_prefix('(') {
        Some(parameters) => parameters.split_once(')')?.1,
        None => &rest[end..],
    };
    Some((name, body.trim()))
}

/// Each identifier, and where it ends.
fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let words = text.split(|it: char| !it.is_alphanumeric() && it != '_');
    let end = |word: &str| word.as_ptr().addr() - text.as_ptr().addr() + word.len();
    words
        .filter(|it| !it.is_empty())
        .map(move |it| (end(it), it))
}

/// What `operator` applies to, at the start of `rest`.
fn operand<'t>(rest: &'t str, operator: &str) -> Option<&'t str> {
    if operator == "embed" {
        return Some(rest);
    }
    let inside = rest.trim_start().strip_prefix('(')?;
    let mut depth = 1;
    let is_end = |character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth == 0
    };
    inside.split(is_end).next()
}

/// What is in quotes or angle brackets, and each other run of characters that `#` could make a path of.
fn parts(mut text: &str) -> Vec<String> {
    let is_in_path = |it: char| it.is_alphanumeric() || "_./-+".contains(it);
    let mut parts = Vec::new();
    loop {
        let (bare, quoted) = text.split_at(text.find(['"', '<']).unwrap_or(text.len()));
        parts.extend(bare.split(|it| !is_in_path(it)));
        let Some(inside) = quoted.get(1..) else {
            break;
        };
        let name;
        (name, text) = inside.split_once(['"', '>']).unwrap_or(("", inside));
        parts.push(name);
    }
    parts.retain(|it| it.contains(char::is_alphanumeric));
    parts.into_iter().map(String::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn asked(text: &str, operators: [&str; 2]) -> BTreeSet<String> {
        let directives = directives(text.as_bytes());
        let directives: Vec<_> = directives.iter().map(String::as_str).collect();
        assert!(directives.iter().any(|it| may_probe(it)));
        names(&directives, operators)
    }

    #[test]
    fn a_name_that_is_written_out_is_the_only_one() {
        let text = "#if defined(__has_include) && A\n\
                    # if __has_include ( <sys/a b.h> ) || \\\r\n __has_include_next(\"c.h\")\n";
        let expected = ["sys/a b.h", "c.h"].map(String::from);
        assert_eq!(asked(text, HEADER_OPERATORS), expected.into());
    }

    #[test]
    fn macros_are_followed() {
        for text in [
            "#define NAME <a.h>\n#if __has_include(NAME)",
            "#if ASK(\"a.h\")\n#define ASK(x) HAS(x)\n#define HAS __has_include",
            "#define STEM a\n#define STR(x) #x\n#if __has_include(STR(STEM.h))",
            "#define A A.h A\n#define B a.h\n#if __has_include(B)",
        ] {
            assert!(asked(text, HEADER_OPERATORS).contains("a.h"), "{text}");
        }
        let text = "#define DATA \"key.bin\"\n  #  embed DATA limit(4)";
        assert!(asked(text, DATA_OPERATORS).contains("key.bin"));
    }

    #[test]
    fn a_macro_that_holds_its_own_name_ends() {
        let text = "#define A A/x\n#if __has_include(A)";
        assert!(asked(text, HEADER_OPERATORS).contains("A/x"));
    }
}
