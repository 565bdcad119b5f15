//! Which names are valid, and which one a misspelling was meant to be.

use crate::diagnostic::Diagnostic;

const RUST_KEYWORDS: &str = "_ Self abstract as async await become box break const continue crate \
    do dyn else enum extern false final fn for gen if impl in let loop macro match mod move mut \
    override priv pub ref return self static struct super trait true try type typeof unsafe \
    unsized use virtual where while yield";

pub fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_ascii_digit()) && name.chars().all(is_word_character)
}

pub fn is_module_name(name: &str) -> bool {
    is_identifier(name) && !RUST_KEYWORDS.split(' ').any(|keyword| keyword == name)
}

/// A valid module name that looks like `name`.
pub fn to_module_name(name: &str) -> String {
    let plain = name.replace(|character| !is_word_character(character), "_");
    if is_module_name(&plain) {
        plain
    } else {
        format!("lib{plain}")
    }
}

pub fn not_a_library_name(name: &str) -> Diagnostic {
    Diagnostic::error(
        format!("`{name}` cannot be the name of a library"),
        format!(
            "it becomes a Rust module, so use an identifier that is not a keyword, such as `{}`",
            to_module_name(name)
        ),
    )
}

fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// "did you mean …?" if a known name is close, and otherwise all of them after `introduction`.
pub fn suggest(name: &str, known: &[impl AsRef<str>], introduction: &str) -> String {
    if let Some(question) = did_you_mean(name, known) {
        return question;
    }
    let quoted: Vec<_> = known
        .iter()
        .map(|it| format!("`{}`", it.as_ref()))
        .collect();
    format!("{introduction} {}", quoted.join(", "))
}

pub fn did_you_mean(name: &str, known: &[impl AsRef<str>]) -> Option<String> {
    Some(format!("did you mean `{}`?", closest(name, known)?))
}

pub fn closest<'a>(name: &str, known: &'a [impl AsRef<str>]) -> Option<&'a str> {
    let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let others = known.iter().map(AsRef::as_ref).filter(|it| *it != name);
    let (distance, other) = others.map(|it| (distance(it), it)).min()?;
    (distance <= (name.chars().count() / 3).clamp(1, 3)).then_some(other)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_near_miss_is_suggested() {
        let keys = ["sources", "include", "api"];
        assert_eq!(closest("source", &keys), Some("sources"));
        assert_eq!(closest("aip", &keys), Some("api"));
        assert_eq!(closest("API", &keys), Some("api"));
        assert_eq!(closest("headers", &keys), None);
    }

    #[test]
    fn any_name_can_be_made_a_module_name() {
        assert_eq!(to_module_name("my-lib"), "my_lib");
        assert_eq!(to_module_name("3des"), "lib3des");
        assert_eq!(to_module_name("match"), "libmatch");
        assert_eq!(to_module_name(""), "lib");
    }
}
