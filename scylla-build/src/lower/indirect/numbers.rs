//! Function pointers that become data, and data that becomes one. The number is the tag itself.

use super::Indirect;
use crate::lower::emit::Emitter;
use crate::lower::refusal::{Lowered, unsupported};
use crate::minic::build::*;
use crate::minic::*;

/// No system maps the pages below this, so C takes smaller numbers for its markers.
const LOWEST_ADDRESS: usize = 0x1_0000;
/// That which compilers give a function, and which leaves its low bits free.
const ALIGNMENT: usize = 16;

/// Untranslated code would take a tag for an address, and give addresses that are no tags.
const WITH_C: &str = "a function pointer as data beside untranslated code";

impl Indirect {
    /// The tag of the next target.
    pub(super) fn next_tag(&self) -> Literal {
        let position = self.targets.len();
        match self.imitates_addresses {
            true => Literal::Int(
                (LOWEST_ADDRESS + position * ALIGNMENT) as i128,
                Notation::Hexadecimal,
            ),
            false => Literal::Int(position as i128 + 1, Notation::Decimal),
        }
    }

    /// Whether the program could tell that its tags are not addresses.
    pub fn needs_other_tags(&self) -> bool {
        self.meets_numbers && !self.imitates_addresses && !self.targets.is_empty()
    }
}

/// Gives a `Usize`.
pub fn number_of_tag(code: &mut Emitter, tag: Expr) -> Lowered<Expr> {
    if !code.cx.ast.roles.is_all_translated() && code.known_value(&tag) != Some(0) {
        return unsupported(tag.span, WITH_C);
    }
    let tag = code.without_calls(tag);
    let function = code.cx.instances().get(code.instance).copied();
    let indirect = &mut code.cx.indirect;
    indirect.meets_numbers = true;
    (indirect.shown).push((function.unwrap_or(FunctionId(0)), tag.clone()));
    Ok(tag)
}

/// `number` is a `Usize`. A call through one that is no tag panics.
pub fn tag_of_number(code: &mut Emitter, number: Expr) -> Lowered<Expr> {
    code.cx.indirect.meets_numbers = true;
    if !is_marker(&number) {
        if !code.cx.ast.roles.is_all_translated() {
            return unsupported(number.span, WITH_C);
        }
        code.cx.indirect.lose_track_of_tags();
    }
    Ok(number)
}

/// Whether it is plainly no function's address. A `Constant` may be a tag.
fn is_marker(number: &Expr) -> bool {
    let mut is_marker = true;
    number.walk(&mut |part| {
        is_marker &= match part.kind {
            ExprKind::Constant(_) => part.ty != TAG,
            ExprKind::Read(_) | ExprKind::Call(..) | ExprKind::Memory(..) => false,
            _ => true,
        }
    });
    is_marker
}
