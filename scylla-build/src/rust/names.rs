//! Turns C's names into Rust identifiers.

use std::fmt::Write;

/// The keywords of every edition, strict and reserved.
const KEYWORDS: &[&str] = &[
    "_", "Self", "abstract", "as", "async", "await", "become", "box", "break", "const", "continue",
    "crate", "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if",
    "impl", "in", "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub",
    "ref", "return", "self", "static", "struct", "super", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

/// A legal identifier that draws no warning. Two names can give the same one: see [`unique`].
///
/// The result is ASCII, because rustc warns of confusable letters and refuses them in module names.
pub fn identifier(c_name: &str) -> String {
    let mut name = String::with_capacity(c_name.len());
    if c_name.is_empty() || c_name.starts_with(|first: char| first.is_ascii_digit()) {
        name.push('_');
    }
    for character in c_name.chars() {
        if character.is_ascii_alphanumeric() {
            name.push(character);
        } else if character.is_ascii() {
            name.push('_');
        } else {
            let _ = write!(name, "u{:04x}", u32::from(character));
        }
    }
    if KEYWORDS.contains(&name.as_str()) {
        name.push('_');
    }
    name
}

/// The first of `name`, `name_2`, `name_3`… that is not taken.
pub fn unique(name: &str, mut is_taken: impl FnMut(&str) -> bool) -> String {
    let mut candidate = name.to_owned();
    let mut number = 1;
    while is_taken(&candidate) {
        number += 1;
        candidate = numbered(name, number);
    }
    candidate
}

pub fn numbered(name: &str, number: usize) -> String {
    format!("{}_{number}", name.strip_suffix('_').unwrap_or(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_c_name_becomes_an_identifier() {
        for (c_name, expected) in [
            ("state", "state"),
            ("type", "type_"),
            ("gen", "gen_"),
            ("Self", "Self_"),
            ("_", "__"),
            ("$", "__"),
            ("", "__"),
            ("sys$call", "sys_call"),
            ("3des-core", "_3des_core"),
            ("größe", "gru00f6u00dfe"),
        ] {
            assert_eq!(identifier(c_name), expected);
        }
    }

    #[test]
    fn taken_names_get_a_number() {
        assert_eq!(unique("x", |_| false), "x");
        assert_eq!(unique("x", |name| ["x", "x_2"].contains(&name)), "x_3");
        assert_eq!(unique("type_", |name| name == "type_"), "type_2");
    }
}
