//! Loop invariance: whether the body of a loop can change the value of an expression.

use super::side_effects::SideEffects;
use crate::minic::*;

pub struct Invariance<'a> {
    pub effects: &'a SideEffects,
    pub globals: &'a [Global],
    pub addressed: &'a [bool],
}

impl Invariance<'_> {
    pub fn is_invariant(&self, expr: &Expr, body: &[Stmt]) -> bool {
        if expr.contains_call() {
            return false;
        }
        let mut reads = Vec::new();
        expr.walk(&mut |inner| match &inner.kind {
            ExprKind::Read(place) if !self.is_constant(place) => reads.push(&**place),
            _ => {}
        });
        if reads.is_empty() {
            return true;
        }
        let mut changes = false;
        walk_statements(body, &mut |stmt| {
            if let StmtKind::Assign(written, _) = &stmt.kind {
                changes = changes || reads.iter().any(|read| self.may_overlap(read, written));
            }
        });
        if !changes && reads.iter().any(|read| self.is_shared(read)) {
            walk_expressions(body, &mut |inner| changes |= self.effects.writes(inner));
        }
        !changes
    }

    fn is_constant(&self, place: &Place) -> bool {
        match place.base().kind {
            PlaceKind::Global(global) => self.globals[global.index()].declared_const,
            PlaceKind::String(_) => true,
            _ => false,
        }
    }

    /// Whether a pointer or a callee can reach a place.
    fn is_shared(&self, place: &Place) -> bool {
        match place.base().kind {
            PlaceKind::Local(local) => self.addressed[local.index()],
            _ => true,
        }
    }

    /// Types prove nothing here, because C that breaks the aliasing rules keeps its meaning.
    fn may_overlap(&self, read: &Place, written: &Place) -> bool {
        use PlaceKind::*;
        let same_object = match (&read.base().kind, &written.base().kind) {
            (Local(a), Local(b)) => a == b,
            (Global(a), Global(b)) => a == b,
            (Deref(_), _) | (_, Deref(_)) => self.is_shared(read) && self.is_shared(written),
            _ => false,
        };
        same_object && !are_sibling_fields(read, written)
    }
}

/// Whether two places are in different fields of a struct that both reach in the same way. If
/// that way changes in the loop, the read is not invariant anyway.
fn are_sibling_fields(read: &Place, written: &Place) -> bool {
    let (Some((record, field)), Some((other_record, other_field))) =
        (outermost_field(read), outermost_field(written))
    else {
        return false;
    };
    field != other_field && same_place(record, other_record)
}

/// The field that is taken first on the way from a place's base, and what it is taken from.
fn outermost_field(place: &Place) -> Option<(&Place, usize)> {
    match &place.kind {
        PlaceKind::Field(base, field) => outermost_field(base).or(Some((base, *field))),
        PlaceKind::Index(base, _) => outermost_field(base),
        _ => None,
    }
}
