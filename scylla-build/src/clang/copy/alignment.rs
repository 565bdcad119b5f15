//! The alignment that a variable asks for, which libclang shows only as text.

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
        let requests = forms.iter().filter_map(|form| text.split_once(form));
        let asked = requests
            .map(|(_, rest)| requested(rest))
            .fold(variable.ty().alignment(), u64::max);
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
    let argument = text
        .trim_start_matches('(')
        .split(')')
        .next()
        .unwrap_or_default();
    let factor = |text: &str| text.trim().trim_end_matches(['U', 'L']).parse::<u64>().ok();
    let product = argument
        .split('*')
        .try_fold(1u64, |product, text| product.checked_mul(factor(text)?));
    product
        .filter(|bytes| bytes.is_power_of_two())
        .unwrap_or(GENEROUS)
}
