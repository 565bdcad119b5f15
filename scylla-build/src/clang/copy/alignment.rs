//! Reads the alignment that a variable asks for, which libclang shows only as text.

use super::Copier;
use crate::clang::cursor::Cursor;

/// Enough for any type, and so for a request that is written in terms of one.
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
        let mut asked = variable.ty().alignment();
        for form in forms {
            for rest in text.split(form).skip(1) {
                asked = asked.max(requested(rest));
            }
        }
        if asked > variable.ty().canonical().alignment() {
            let declaration = self.declaration(variable);
            self.ast
                .alignments
                .insert((declaration.name_span, declaration.name), asked);
        }
    }
}

/// `text` starts with the request's arguments, if it has any.
fn requested(text: &str) -> u64 {
    let (mut depth, mut argument) = (0, String::new());
    for character in text.chars() {
        match character {
            '(' => depth += 1,
            ')' if depth > 1 => depth -= 1,
            _ if depth == 0 || character == ')' => break,
            _ => argument.push(character),
        }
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
    product
        .filter(|bytes| is_clear && bytes.is_power_of_two())
        .unwrap_or(GENEROUS)
}
