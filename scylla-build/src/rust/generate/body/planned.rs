//! What the plan knows of each node of a variant, in the case of each choice that is being generated.

use crate::minic::{self as c, ExprKind, Node, PlaceKind};
use crate::plan::{self, CallPlan, Plan, Site, Tag, Value};
use crate::rust::syntax::*;

pub struct Planned<'a> {
    pub plan: &'a Plan<'a>,
    pub variant: &'a plan::Variant,
    decisions: Vec<Decision>,
}

/// The case that is being generated for one read of a choice.
pub struct Decision {
    read: c::NodeId,
    tag: Tag,
    /// The pair of tag and offset.
    pub pair: Expr,
}

pub fn pointer_of(place: &c::Place) -> Option<&c::Expr> {
    match &place.base().kind {
        PlaceKind::Deref(pointer) => Some(pointer),
        _ => None,
    }
}

/// The expression that a pointer is derived from.
pub fn origin(pointer: &c::Expr) -> &c::Expr {
    match &pointer.kind {
        ExprKind::Cast(inner) | ExprKind::Offset(inner, ..) => origin(inner),
        ExprKind::AddressOf(place) => pointer_of(place).map_or(pointer, origin),
        _ => pointer,
    }
}

impl<'a> Planned<'a> {
    pub fn new(plan: &'a Plan<'a>, variant: &'a plan::Variant) -> Self {
        Planned {
            plan,
            variant,
            decisions: Vec::new(),
        }
    }

    /// Until `undecide`, the choice that `read` gives is `pair`, and has this tag.
    pub fn decide(&mut self, read: &c::Expr, tag: Tag, pair: Expr) {
        let read = read.id();
        self.decisions.push(Decision { read, tag, pair });
    }

    pub fn undecide(&mut self) {
        self.decisions.pop();
    }

    pub fn decision(&self, pointer: &c::Expr) -> Option<&Decision> {
        self.decisions
            .iter()
            .find(|it| it.read == origin(pointer).id())
    }

    pub fn value(&self, pointer: &c::Expr) -> &'a Value {
        let value = self
            .variant
            .facts
            .values
            .get(pointer)
            .unwrap_or(&Value::Null);
        match value {
            Value::Either(cases) => self.decision(pointer).map_or(value, |it| &cases[&it.tag]),
            _ => value,
        }
    }

    pub fn site(&self, place: &c::Place) -> Option<&'a Site> {
        let site = self.variant.facts.sites.get(place)?;
        match (site, pointer_of(place)) {
            (Site::Either(cases), Some(pointer)) => {
                Some(self.decision(pointer).map_or(site, |it| &cases[&it.tag]))
            }
            _ => Some(site),
        }
    }

    /// For a condition that always comes out one way.
    pub fn outcome(&self, condition: &c::Expr) -> Option<bool> {
        self.variant.facts.outcomes.get(condition).copied()
    }

    pub fn call(&self, call: &c::Expr) -> Option<&'a CallPlan> {
        self.variant.facts.calls.get(call)
    }

    pub fn callee(&self, call: &c::Expr) -> Option<&'a plan::Variant> {
        Some(self.plan.variant(self.call(call)?.variant))
    }
}
