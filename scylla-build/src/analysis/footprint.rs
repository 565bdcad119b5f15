//! Which pointer fields and globals each function can reach, joined up the call graph, so that a call need not
//! describe the others.

use std::collections::BTreeSet;

use super::CallGraph;
use crate::fixpoint::propagate;
use crate::minic::*;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FieldId {
    pub record: RecordId,
    pub index: usize,
}

impl FieldId {
    /// The field that a place is.
    pub fn at(place: &Place) -> Option<FieldId> {
        match place.kind {
            PlaceKind::Field(ref base, index) if let Type::Record(record) = base.ty => {
                Some(FieldId { record, index })
            }
            _ => None,
        }
    }

    pub fn all(program: &Program, record: RecordId) -> impl Iterator<Item = FieldId> + use<> {
        (0..program.record(record).fields.len()).map(move |index| FieldId { record, index })
    }

    pub fn of(self, program: &Program) -> &Field {
        &program.record(self.record).fields[self.index]
    }
}

impl From<OwnedField> for FieldId {
    fn from(OwnedField { record, index, .. }: OwnedField) -> FieldId {
        FieldId { record, index }
    }
}

/// Of a function and everything that it calls.
#[derive(Default)]
pub struct Footprint {
    pub mentioned: BTreeSet<FieldId>,
    /// Those that it names.
    pub globals: BTreeSet<GlobalId>,
    pub allocates: bool,
    /// It names a global that holds pointers.
    pub has_global_pointers: bool,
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

pub fn footprints(program: &Program, calls: &CallGraph) -> Vec<Footprint> {
    let mut footprints = Vec::new();
    for function in &program.functions {
        let mut footprint = Footprint::default();
        walk_statements(&function.body, &mut |stmt| {
            if let StmtKind::Assign(place, _) = &stmt.kind {
                footprint.note_place(program, place);
                footprint.note_whole(program, &place.ty);
            }
        });
        walk_expressions(&function.body, &mut |expr| {
            footprint.note_whole(program, &expr.ty);
            match &expr.kind {
                ExprKind::Read(place) | ExprKind::AddressOf(place) => {
                    footprint.note_place(program, place)
                }
                ExprKind::Memory(MemoryOp::Allocate(_) | MemoryOp::Reallocate(_), _) => {
                    footprint.allocates = true;
                }
                ExprKind::Memory(MemoryOp::External(_), operands) => {
                    for pointee in operands.iter().filter_map(|it| it.ty.pointee()) {
                        footprint.note_whole(program, pointee);
                    }
                }
                _ => {}
            }
        });
        footprints.push(footprint);
    }
    propagate(
        &mut footprints,
        &calls.edges_to_callers(),
        &|_, callee, caller| {
            let before = caller.size();
            caller.mentioned.extend(&callee.mentioned);
            caller.globals.extend(&callee.globals);
            caller.allocates |= callee.allocates;
            caller.has_global_pointers |= callee.has_global_pointers;
            caller.size() != before
        },
    );
    footprints
}

impl Footprint {
    fn size(&self) -> usize {
        self.mentioned.len()
            + self.globals.len()
            + usize::from(self.allocates)
            + usize::from(self.has_global_pointers)
    }

    fn note_whole(&mut self, program: &Program, ty: &Type) {
        self.mentioned.extend(pointer_fields(program, ty));
    }

    fn note_place(&mut self, program: &Program, place: &Place) {
        if let PlaceKind::Global(id) = place.base().kind {
            self.has_global_pointers |= program.holds_pointer(&program.global(id).ty);
        }
        if let PlaceKind::Global(id) = place.base().kind {
            self.globals.insert(id);
        }
        match &place.kind {
            PlaceKind::Index(array, _) => self.note_place(program, array),
            _ if place.ty.innermost().is_pointer()
                && let Some(field) = FieldId::at(place) =>
            {
                self.mentioned.insert(field);
            }
            _ => {}
        }
    }
}
