//! The test that ends a loop, and how far its counter has to go.

use super::{converted, wrapping};
use crate::rust::syntax::*;
use crate::rust::tidy::fold::negated;
use crate::rust::tidy::scalars::{INTEGERS, name_of};
use crate::rust::tidy::types::Types;

/// A `while`, or a `loop` that ends with its test.
pub struct Tested<'e> {
    /// Under which it goes on.
    pub test: Expr,
    pub body: &'e [Stmt],
    pub is_tested_first: bool,
}

impl<'e> Tested<'e> {
    pub fn of(expr: &'e Expr, types: &Types) -> Option<Self> {
        let (test, body, is_tested_first) = match expr {
            Expr::While(_, test, body) => ((**test).clone(), &body.statements[..], true),
            Expr::Loop(label, body) => {
                let (before, last) = body.statements.split_at(body.last_code()?);
                let Stmt::Expr(Expr::If(test, then, None)) = &last[0] else {
                    return None;
                };
                let leaves = then.statements == [Stmt::Expr(Expr::Break(label.clone()))];
                if !leaves || !last[1..].iter().all(|it| *it == Stmt::BlankLine) {
                    return None;
                }
                (negated((**test).clone(), types), before, false)
            }
            _ => return None,
        };
        Some(Tested {
            test,
            body,
            is_tested_first,
        })
    }

    pub fn limit(&self, types: &Types) -> Option<Limit> {
        let is_assigned = |place: &Expr| {
            (self.body.iter()).any(|it| matches!(it, Stmt::Assign(other, _) if other == place))
        };
        Limit::of(&self.test, &is_assigned, types)
    }

    /// For a counter that each round lowers by `step` while that leaves it at 0 or above: its value
    /// as a `usize`, with all that it wraps by in a first round that is not tested.
    pub fn countdown(&self, limit: &Limit, step: u128) -> Option<Expr> {
        let (counter, ty) = (limit.counter.clone(), limit.ty);
        if limit.least() != Some(step) || !(self.is_tested_first || limit.is_unsigned()) {
            return None;
        }
        if self.is_tested_first {
            return Some(converted(counter, ty, "usize"));
        }
        let rest = converted(wrapping(counter, false, literal(step, ty)), ty, "usize");
        Some(method(rest, "saturating_add", vec![literal(step, "usize")]))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Relation {
    Above,
    AtLeast,
    Below,
    Apart,
}

/// A comparison of a counter with a bound.
pub struct Limit {
    pub counter: Expr,
    /// The counter as it is compared: an offset may be read as signed.
    compared: Expr,
    relation: Relation,
    pub bound: Expr,
    ty: &'static str,
}

impl Limit {
    pub fn of(test: &Expr, is_counter: &dyn Fn(&Expr) -> bool, types: &Types) -> Option<Limit> {
        use BinaryOp::{Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
        let Expr::Binary(operator, left, right) = test else {
            return None;
        };
        let counter_in = |side: &Expr| {
            let place = match side {
                Expr::Cast(offset, Ty::Named(ty, _)) if ty == "isize" => {
                    Some(&**offset).filter(|it| types.of(it).and_then(name_of) == Some("usize"))?
                }
                _ => side,
            };
            (place.is_path() && is_counter(place)).then(|| place.clone())
        };
        let (counter, compared, bound, is_left) = match counter_in(left) {
            Some(counter) => (counter, left, right, true),
            None => (counter_in(right)?, right, left, false),
        };
        let relation = match (operator, is_left) {
            (Greater, true) | (Less, false) => Relation::Above,
            (GreaterOrEqual, true) | (LessOrEqual, false) => Relation::AtLeast,
            (Less, true) | (Greater, false) => Relation::Below,
            (NotEqual, _) => Relation::Apart,
            _ => return None,
        };
        Some(Limit {
            counter,
            compared: (**compared).clone(),
            relation,
            bound: (**bound).clone(),
            ty: integer_name(types.of(compared)?)?,
        })
    }

    fn is_unsigned(&self) -> bool {
        self.ty.starts_with('u')
    }

    /// The constant that the counter has to reach, if that is all the test asks.
    pub fn least(&self) -> Option<u128> {
        let (Expr::Int { value, .. }, true) = (&self.bound, self.compared == self.counter) else {
            return None;
        };
        match self.relation {
            Relation::Above => value.checked_add(1),
            Relation::AtLeast => Some(*value),
            Relation::Apart if *value == 0 && self.is_unsigned() => Some(1),
            Relation::Apart | Relation::Below => None,
        }
    }

    /// After how many steps of one the test fails, as a `usize`. It has to hold now.
    pub fn distance(&self, is_up: bool) -> Option<Expr> {
        let (counter, bound) = (self.compared.clone(), self.bound.clone());
        let (high, low) = if is_up {
            (bound, counter)
        } else {
            (counter, bound)
        };
        match (self.relation, is_up) {
            (Relation::Above, false) | (Relation::Below, true) | (Relation::Apart, _) => {
                Some(distance(low, high, self.ty))
            }
            _ => None,
        }
    }
}

/// How many steps up lead from `low` to `high`, which are of the type `ty`, as a `usize`.
pub fn distance(low: Expr, high: Expr, ty: &str) -> Expr {
    let unsigned = format!("u{}", &ty[1..]);
    let difference = match low {
        Expr::Int { value: 0, .. } => high,
        _ => wrapping(high, false, low),
    };
    converted(converted(difference, ty, &unsigned), &unsigned, "usize")
}

pub fn integer_name(ty: &Ty) -> Option<&'static str> {
    INTEGERS.into_iter().find(|&it| name_of(ty) == Some(it))
}

pub fn literal(value: u128, ty: &'static str) -> Expr {
    Expr::Int {
        value,
        notation: Notation::Decimal,
        suffix: Some(ty),
    }
}
