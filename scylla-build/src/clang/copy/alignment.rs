//! Reads the alignment that a variable asks for, which libclang shows only as text.

use super::Copier;
use crate::clang::ast::Alignment;
use crate::clang::cursor::Cursor;

/// Enough for any type that does not itself ask for more.
const GENEROUS: u64 = 64;

impl<'u> Copier<'u, '_> {
    pub(super) fn note_alignment(&mut self, variable: Cursor<'u>) {
        let text = if variable.has_attributes() {
            variable.printed(false)
        } else {
            String::new()
        };
        let forms = [
            "((aligned",
            "::aligned",
            "_Alignas",
            "alignas",
            "__declspec(align",
        ];
        let mut asked = Alignment {
            bytes: variable.ty().alignment(),
            may_be_more: false,
        };
        for form in forms {
            for rest in text.split(form).skip(1) {
                let bytes = requested(rest);
                asked.bytes = asked.bytes.max(bytes.unwrap_or(GENEROUS));
                asked.may_be_more |= bytes.is_none();
            }
        }
        if asked.may_be_more || asked.bytes > variable.ty().canonical().alignment() {
            let declaration = self.declaration(variable);
            self.ast
                .alignments
                .insert((declaration.name_span, declaration.name), asked);
        }
    }
}

/// `text` starts with the request's arguments, if it has any.
fn requested(text: &str) -> Option<u64> {
    let (mut depth, mut argument) = (0, String::new());
    for character in text.chars() {
        match character {
            '(' => depth += 1,
            ')' if depth > 1 => depth -= 1,
            _ if depth == 0 || character == ')' => break,
            _ => argument.push(character),
        }
    }
    if argument.is_empty() {
        return Some(GENEROUS);
    }
    let number = |text: &str| text.trim().trim_end_matches(['U', 'L']).parse::<u64>().ok();
    let factor = |text: &str| match text.split_once("<<") {
        Some((value, count)) => number(value)?.checked_shl(number(count)?.try_into().ok()?),
        None => number(text),
    };
    // Without its parentheses, a product after a shift may or may not be the count.
    let is_clear = argument
        .split_once("<<")
        .is_none_or(|(_, rest)| !rest.contains('*'));
    let product = argument
        .split('*')
        .try_fold(1u64, |product, text| product.checked_mul(factor(text)?));
    product.filter(|&bytes| is_clear && (bytes == 0 || bytes.is_power_of_two()))
}
