//! Which pointer fields each function can reach, so that a call need not describe the others.

use super::fixpoint::{Edge, propagate};
use crate::collections::SortedSet;
use crate::minic::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FieldId {
    pub record: RecordId,
    pub index: usize,
}

impl FieldId {
    pub fn of(self, program: &Program) -> &Field {
        &program.record(self.record).fields[self.index]
    }
}

/// Of a function and everything that it calls.
#[derive(Clone, Debug, Default)]
pub struct Footprint {
    pub mentioned: SortedSet<FieldId>,
    pub allocates: bool,
}

/// The fields, at any depth of `ty`, that are pointers or arrays of them.
pub fn pointer_fields(program: &Program, ty: &Type) -> Vec<FieldId> {
    let Type::Record(record) = *ty.innermost() else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for (index, field) in program.record(record).fields.iter().enumerate() {
        if field.ty.innermost().is_pointer() {
            found.push(FieldId { record, index });
        } else {
            found.extend(pointer_fields(program, &field.ty));
        }
    }
    found
}

pub fn solve(program: &Program) -> Vec<Footprint> {
    let mut calls = SortedSet::new();
    let mut footprints = Vec::new();
    for (caller, function) in program.functions.iter().enumerate() {
        let mut footprint = Footprint::default();
        walk_statements(&function.body, &mut |stmt| {
            if let StmtKind::Assign(place, _) = &stmt.kind {
                footprint.note_place(place);
                footprint.note_whole(program, &place.ty);
            }
        });
        walk_expressions(&function.body, &mut |expr| {
            footprint.note_whole(program, &expr.ty);
            match &expr.kind {
                ExprKind::Read(place) | ExprKind::AddressOf(place) => footprint.note_place(place),
                ExprKind::Memory(MemoryOp::Allocate | MemoryOp::Reallocate, _) => {
                    footprint.allocates = true;
                }
                ExprKind::Memory(MemoryOp::External(_), operands) => {
                    for pointee in operands.iter().filter_map(|it| it.ty.pointee()) {
                        footprint.note_whole(program, pointee);
                    }
                }
                ExprKind::Call(callee, _) => {
                    calls.insert((callee.index(), caller));
                }
                _ => {}
            }
        });
        footprints.push(footprint);
    }
    let edges = calls.into_iter().map(|(from, to)| Edge {
        from,
        to,
        label: (),
    });
    propagate(&mut footprints, edges, |_, callee, caller| {
        let before = caller.size();
        caller.mentioned.extend(&callee.mentioned);
        caller.allocates |= callee.allocates;
        caller.size() != before
    });
    footprints
}

impl Footprint {
    fn size(&self) -> usize {
        self.mentioned.len() + usize::from(self.allocates)
    }

    fn note_whole(&mut self, program: &Program, ty: &Type) {
        self.mentioned.extend(pointer_fields(program, ty));
    }

    fn note_place(&mut self, place: &Place) {
        match &place.kind {
            PlaceKind::Index(array, _) => self.note_place(array),
            PlaceKind::Field(base, index) if place.ty.innermost().is_pointer() => {
                if let Type::Record(record) = base.ty {
                    let index = *index;
                    self.mentioned.insert(FieldId { record, index });
                }
            }
            _ => {}
        }
    }
}
