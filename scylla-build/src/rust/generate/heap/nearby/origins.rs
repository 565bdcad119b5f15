//! Where the pointer of an access comes from.

use super::super::pools;
use super::heap;
use crate::rust::syntax::*;

/// The methods that give a pointer into the same object. The first three never go back.
const STEPS: [&str; 5] = ["field", "cast", "element", "plus", "minus"];

/// A pointer that can be had before the code that follows it.
#[derive(Clone, PartialEq)]
pub struct Origin {
    pub variable: VarId,
    pub source: Source,
}

#[derive(Clone, PartialEq)]
pub enum Source {
    Variable,
    /// The same, and it leads into an array in a pool.
    Pooled,
    /// It is read from this field, of a struct in the heap that the variable points at.
    Loaded(Expr),
    /// It is this field, of a struct that the variable refers to.
    Member(Expr),
}

impl Origin {
    /// `aliases` gives the variable that another was made from.
    pub fn of(pointer: &Expr, aliases: &dyn Fn(VarId) -> VarId) -> Option<Origin> {
        if let Some(pointer) = pools::item_behind(pointer) {
            let &Expr::Variable(variable) = without(pointer, &STEPS[3..]) else {
                return None;
            };
            // An alias may have another type.
            let source = Source::Pooled;
            return (aliases(variable) == variable).then_some(Origin { variable, source });
        }
        let (variable, source) = match without(pointer, &STEPS) {
            &Expr::Variable(variable) => (aliases(variable), Source::Variable),
            member @ Expr::Field(..) => (owner_of(member)?.0, Source::Member(member.clone())),
            Expr::Method(place, _, call) if call.name == "get" && call.arguments.len() == 1 => {
                match *without(place, &STEPS[..2]) {
                    Expr::Variable(it) if aliases(it) == it => {
                        (it, Source::Loaded(Expr::clone(place)))
                    }
                    _ => return None,
                }
            }
            _ => return None,
        };
        Some(Origin { variable, source })
    }

    /// It cannot panic.
    pub fn value(&self) -> Expr {
        match &self.source {
            Source::Variable | Source::Pooled => Expr::Variable(self.variable),
            Source::Loaded(place) => method(place.clone(), "guess", vec![heap()]),
            Source::Member(member) => member.clone(),
        }
    }

    /// Whether this assignment may point a member at another object.
    pub fn is_replaced_by(&self, place: &Expr, value: &Expr) -> bool {
        matches!(&self.source, Source::Member(member) if member == place && without(value, &STEPS) != member)
    }
}

/// The variable that a place is a field of, at any depth, and the outermost of those fields.
pub fn owner_of(place: &Expr) -> Option<(VarId, &str)> {
    match place {
        Expr::Field(whole, name) => match **whole {
            Expr::Variable(variable) => Some((variable, name)),
            _ => owner_of(whole),
        },
        _ => None,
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
        Expr::Method(inner, _, call) if steps.contains(&call.name.as_str()) => {
            without(inner, steps)
        }
        _ => pointer,
    }
}

pub fn is_read(call: &Call) -> bool {
    matches!(call.name.as_str(), "get" | "guess" | pools::READ) && call.arguments == [heap()]
}

pub fn is_write(call: &Call) -> bool {
    call.name == "set" && call.arguments.last() == Some(&heap())
}
