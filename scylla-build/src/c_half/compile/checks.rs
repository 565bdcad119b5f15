//! Has each compiler of a copy confirm what libclang assumed of it.

use std::collections::BTreeSet;

use super::copies::literal;
use crate::clang::transcript::Assumptions;

/// Around what a failed assertion says, so that it can be found among the compiler's messages.
const OPEN: &str = "[libclang: ";
const CLOSE: &str = " :libclang]";

/// C for the end of a file. It removes the macros that would get in its way.
pub fn assertions(assumptions: &Assumptions) -> String {
    let mut text = String::new();
    for (name, value) in &assumptions.constants {
        let assertion = assertion(&format!("the value of `{name}`"), name, value);
        text += &format!("#ifdef {name}\n{assertion}#endif\n");
    }
    let mut words = BTreeSet::new();
    for measure in &assumptions.measures {
        let is_word = |it: char| it.is_ascii_alphanumeric() || "_$".contains(it);
        for word in measure.expression.split(|it| !is_word(it)) {
            let is_name = word.starts_with(|it: char| !it.is_ascii_digit()) && word != "defined";
            if is_name && words.insert(word) {
                text += &format!("#undef {word}\n");
            }
        }
        text += &assertion(
            &measure.what,
            &measure.expression,
            &measure.value.to_string(),
        );
    }
    text
}

fn assertion(what: &str, expression: &str, value: &str) -> String {
    let message = literal(&format!(
        "{OPEN}{what}, which for libclang is {value}{CLOSE}"
    ));
    format!("__extension__ _Static_assert(({expression}) == ({value}), {message});\n")
}

/// What the assertions that failed are about.
pub fn differences(messages: &str) -> Vec<&str> {
    let mut found = Vec::new();
    for rest in messages.split(OPEN).skip(1) {
        if let Some((what, _)) = rest.split_once(CLOSE)
            && !found.contains(&what)
        {
            found.push(what);
        }
    }
    found
}
