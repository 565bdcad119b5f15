//! Where the pointer of an access comes from.

use super::heap;
use crate::rust::syntax::*;

/// The methods that give a pointer into the same object. The first three never go back.
const STEPS: [&str; 5] = ["field", "cast", "element", "plus", "minus"];

/// A pointer that can be had before the code that follows it.
#[derive(Clone, PartialEq)]
pub struct Origin {
    pub variable: VarId,
    /// The field that it is read from, if it is not the variable itself.
    pub field: Option<Expr>,
}

impl Origin {
    /// `aliases` gives the variable that another was made from.
    pub fn of(pointer: &Expr, aliases: &dyn Fn(VarId) -> VarId) -> Option<Origin> {
        match without(pointer, &STEPS) {
            &Expr::Variable(variable) => Some(Origin {
                variable: aliases(variable),
                field: None,
            }),
            Expr::Method(place, _, call) if call.name == "get" && call.arguments.len() == 1 => {
                let &Expr::Variable(variable) = without(place, &STEPS[..2]) else {
                    return None;
                };
                let field = Some(Expr::clone(place));
                (aliases(variable) == variable).then_some(Origin { variable, field })
            }
            _ => None,
        }
    }

    /// It cannot panic.
    pub fn value(&self) -> Expr {
        match &self.field {
            Some(place) => method(place.clone(), "guess", vec![heap()]),
            None => Expr::Variable(self.variable),
        }
    }
}

/// The variable that a pointer is some steps away from.
pub fn stepped_from(pointer: &Expr) -> Option<VarId> {
    match *without(pointer, &STEPS) {
        Expr::Variable(variable) => Some(variable),
        _ => None,
    }
}

/// Whether the pointer may be before its origin.
pub fn may_go_back(pointer: &Expr) -> bool {
    without(pointer, &STEPS[..3]) != without(pointer, &STEPS)
}

fn without<'e>(pointer: &'e Expr, steps: &[&str]) -> &'e Expr {
    match pointer {
        Expr::Method(inner, _, call) if steps.contains(&call.name.as_str()) => without(inner, steps),
        _ => pointer,
    }
}

pub fn is_read(call: &Call) -> bool {
    matches!(call.name.as_str(), "get" | "guess") && call.arguments == [heap()]
}

pub fn is_write(call: &Call) -> bool {
    call.name == "set" && call.arguments.last() == Some(&heap())
}
