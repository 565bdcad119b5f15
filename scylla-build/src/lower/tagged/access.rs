//! What a call or a store can do to enums, and to the pointers that lead to them: a mod/ref
//! analysis by type.

use std::collections::BTreeSet;

use super::{Enums, ancestors};
use crate::fixpoint::{Edge, propagate};
use crate::minic::*;

#[derive(Clone, Default, PartialEq)]
pub struct Access {
    /// The enums that it may read or write.
    pub touches: BTreeSet<RecordId>,
    /// The enums whose tag it may change in memory that it did not declare.
    pub retags: BTreeSet<RecordId>,
    /// It may write memory that it did not declare.
    pub stores: bool,
}

impl Access {
    /// Untranslated code can call back into the library.
    fn of_untranslated(enums: &Enums) -> Access {
        let all: BTreeSet<_> = enums.0.keys().copied().collect();
        Access {
            touches: all.clone(),
            retags: all,
            stores: true,
        }
    }

    fn add(&mut self, other: &Access) {
        self.touches.extend(&other.touches);
        self.retags.extend(&other.retags);
        self.stores |= other.stores;
    }
}

pub struct Callees(Vec<Access>);

impl Callees {
    pub fn function(&self, id: FunctionId) -> &Access {
        &self.0[id.index()]
    }

    /// Of this node alone, if it is a call.
    pub fn call(&self, program: &Program, enums: &Enums, value: &Expr) -> Option<Access> {
        match &value.kind {
            ExprKind::Call(id, _) => Some(self.function(*id).clone()),
            ExprKind::Memory(op, arguments) => Some(of_memory(program, enums, *op, arguments)),
            _ => None,
        }
    }
}

fn of_memory(program: &Program, enums: &Enums, op: MemoryOp, arguments: &[Expr]) -> Access {
    if let MemoryOp::External(_) = op {
        return Access::of_untranslated(enums);
    }
    let mut access = Access::default();
    for pointee in arguments
        .iter()
        .filter_map(|it| it.without_void_casts().ty.pointee())
    {
        access.touches.extend(enums.inside(program, pointee));
        if *pointee == Type::Void {
            let stated = enums.0.iter().filter(|(_, it)| it.is_stated);
            access.touches.extend(stated.map(|(id, _)| id));
        }
    }
    if matches!(op, MemoryOp::Copy | MemoryOp::Fill) {
        access.stores = true;
        access.retags = access.touches.clone();
    }
    access
}

/// The enums whose tag an assignment to `place` may change.
pub fn retagged(program: &Program, enums: &Enums, place: &Place) -> BTreeSet<RecordId> {
    match enums.field(place) {
        Some((id, _, TAG_FIELD)) => [id].into(),
        _ => enums.inside(program, &place.ty),
    }
}

/// The enums that `place` overlaps.
pub fn touched(program: &Program, enums: &Enums, place: &Place) -> BTreeSet<RecordId> {
    let mut touched = enums.inside(program, &place.ty);
    touched.extend(ancestors(place).filter_map(|it| enums.of(&it.ty)));
    touched
}

pub fn of_functions(program: &Program, enums: &Enums) -> Callees {
    let mut calls = Vec::new();
    let mut all = Vec::new();
    for (caller, function) in program.functions.iter().enumerate() {
        let mut access = match function.item.crossing {
            Some(_) => Access::of_untranslated(enums),
            None => Access::default(),
        };
        walk_statements(&function.body, &mut |stmt| {
            if let StmtKind::Assign(place, _) = &stmt.kind
                && !matches!(place.base().kind, PlaceKind::Local(_))
            {
                access.stores = true;
                access.touches.extend(touched(program, enums, place));
                access.retags.extend(retagged(program, enums, place));
            }
        });
        walk_expressions(&function.body, &mut |value| match &value.kind {
            ExprKind::Read(place) | ExprKind::AddressOf(place)
                if !matches!(place.base().kind, PlaceKind::Local(_)) =>
            {
                access.touches.extend(touched(program, enums, place));
            }
            ExprKind::Memory(op, arguments) => {
                access.add(&of_memory(program, enums, *op, arguments))
            }
            ExprKind::Call(callee, _) => calls.push(Edge::unlabelled(callee.index(), caller)),
            _ => {}
        });
        all.push(access);
    }
    propagate(&mut all, &calls, &|_, callee, caller| {
        let before = caller.clone();
        caller.add(callee);
        *caller != before
    });
    Callees(all)
}

/// Which places of one function can be the same memory.
pub struct Aliasing(Vec<bool>);

impl Aliasing {
    pub fn of(function: &Function) -> Self {
        Aliasing(function.addressed_locals())
    }

    /// Whether no pointer, and so no callee, can reach it.
    pub fn is_private(&self, place: &Place) -> bool {
        matches!(place.base().kind, PlaceKind::Local(id) if self.0.get(id.index()) != Some(&true))
    }

    pub fn may_overlap(&self, one: &Place, other: &Place) -> bool {
        match (&one.base().kind, &other.base().kind) {
            (PlaceKind::Deref(_), _) => !self.is_private(other),
            (_, PlaceKind::Deref(_)) => !self.is_private(one),
            (one, other) => one == other,
        }
    }

    /// Whether storing to `stored` may make `place` designate another object.
    pub fn store_moves(&self, stored: &Place, place: &Place) -> bool {
        is_found_by_reading(place, &|read| self.may_overlap(stored, read))
    }

    pub fn call_moves(&self, call: &Access, place: &Place) -> bool {
        call.stores && is_found_by_reading(place, &|read| !self.is_private(read))
    }
}

/// Whether finding `place` reads a place that passes the test.
pub fn is_found_by_reading(place: &Place, test: &dyn Fn(&Place) -> bool) -> bool {
    let mut found = false;
    place.operands(&mut |operand| {
        operand.walk(&mut |it| found |= matches!(&it.kind, ExprKind::Read(read) if test(read)));
    });
    found
}
