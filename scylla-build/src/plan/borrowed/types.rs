//! Which API structs borrow, and the reference that each of their pointers is.

use std::collections::{BTreeMap, BTreeSet};

use super::scans;
use crate::analysis::{Analysis, FieldId, Holder, Uses};
use crate::diagnostic::Diagnostic;
use crate::minic::*;
use crate::plan::Shape;
use crate::plan::owners::is_byte;
use crate::type_facts::TypeFact;

/// Where a value is in the public types. A tuple or a slice has no name, so whether its pointers
/// are mutable belongs to what holds it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Spot {
    anchor: Anchor,
    path: Vec<FieldId>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Anchor {
    /// A named struct or enum, or what a reference leads to.
    Type,
    Parameter(FunctionId, LocalId),
    Result(FunctionId),
}

impl Spot {
    pub fn at(anchor: Anchor) -> Spot {
        Spot {
            anchor,
            path: Vec::new(),
        }
    }

    pub fn field(&self, program: &Program, field: FieldId) -> Spot {
        let mut spot = match program.record(field.record).kind {
            RecordKind::Tuple | RecordKind::Slice { .. } => self.clone(),
            _ => Spot::at(Anchor::Type),
        };
        spot.path.push(field);
        spot
    }

    /// The field that the pointer here is, unless it is a cursor or a result.
    pub fn last_field(&self) -> Option<FieldId> {
        self.path.last().copied()
    }

    fn holder(&self) -> Option<Holder> {
        match (self.last_field(), self.anchor) {
            (Some(field), _) => Some(Holder::Field(field)),
            (_, Anchor::Parameter(function, local)) => {
                Some(Holder::Content(Box::new(Holder::Local(function, local))))
            }
            (_, Anchor::Result(function)) => Some(Holder::Result(function)),
            (_, Anchor::Type) => None,
        }
    }

    pub fn uses(&self, analysis: &Analysis) -> Uses {
        self.holder()
            .map_or(Uses::NONE, |holder| analysis.uses(&holder))
    }
}

/// A pointer as a Rust caller sees it.
pub struct Reference {
    pub shape: Shape,
    pub element: Type,
    pub mutable: bool,
}

/// What a pointer of this type leads a Rust caller to.
pub fn element_of(pointer: &Type) -> Type {
    match pointer.pointee() {
        None | Some(Type::Void) => Type::U8,
        Some(pointee) => pointee.clone(),
    }
}

/// Structs only ever leave it, and references only ever become mutable.
#[derive(Default)]
pub struct Borrowing {
    records: BTreeSet<RecordId>,
    pub(super) mutable: BTreeSet<Spot>,
    /// Results that the plan has found can be null.
    nullable: BTreeSet<Spot>,
    read_only: BTreeSet<FieldId>,
    /// The pointer fields that untranslated code can reach.
    external: BTreeSet<FieldId>,
    /// The pointer types that are tested against null anywhere.
    tested: BTreeSet<Type>,
    /// Why each struct that has left it did.
    pub(super) abandoned: BTreeMap<RecordId, Diagnostic>,
}

impl Borrowing {
    pub fn initial(program: &Program, analysis: &Analysis) -> Borrowing {
        let mut borrowing = Borrowing {
            tested: scans::tested_types(program),
            external: scans::external_fields(program),
            ..Borrowing::default()
        };
        for id in program.record_ids() {
            let (record, ty) = (program.record(id), Type::Record(id));
            if record.item.public && program.holds_pointer(&ty) {
                borrowing.records.insert(id);
            }
            if record.is_stated(&TypeFact::ReadOnly) {
                borrowing
                    .read_only
                    .extend(scans::reachable_fields(program, &ty));
            }
        }
        borrowing.narrow(program, analysis);
        borrowing
    }

    /// Drops the structs that have a field with no public form.
    fn narrow(&mut self, program: &Program, analysis: &Analysis) {
        while let Some(&unfit) =
            (self.records.iter()).find(|&&id| self.obstacle(program, analysis, id).is_some())
        {
            self.records.remove(&unfit);
        }
    }

    /// A field that keeps the struct from borrowing, and why.
    pub(super) fn obstacle<'p>(
        &self,
        program: &'p Program,
        analysis: &Analysis,
        record: RecordId,
    ) -> Option<(&'p Field, &'static str)> {
        let mut fields = program.record(record).fields.iter().enumerate();
        fields.find_map(|(index, field)| {
            let why = match &field.ty {
                _ if !field.visible => Some("has no Rust type of its own"),
                Type::Pointer(_) => {
                    self.pointer_obstacle(program, analysis, FieldId { record, index })
                }
                ty if self.borrows(ty) || !program.holds_pointer(ty) => None,
                _ => Some("holds pointers that are not references"),
            };
            Some((field, why?))
        })
    }

    fn pointer_obstacle(
        &self,
        program: &Program,
        analysis: &Analysis,
        field: FieldId,
    ) -> Option<&'static str> {
        let (uses, element) = (
            analysis.uses(&Holder::Field(field)),
            element_of(&field.of(program).ty),
        );
        let hides_pointers = analysis
            .view(&Holder::Field(field))
            .may_hold_pointers(program);
        if self.external.contains(&field) {
            Some("is shared with untranslated code")
        } else if uses.any(Uses::FRESH | Uses::FREED) {
            Some("may own its memory")
        } else if uses.any(Uses::REWOUND)
            && scans::is_advanced(program, field)
            && scans::may_use_callers_pointer(program, analysis, field)
        {
            Some("may move back to before its slice")
        } else if hides_pointers || program.size_of(&element) == 0 {
            Some("points at a type that is not known")
        } else if !program.holds_pointer(&element) {
            None
        } else if !self.borrows(&element) {
            Some("leads to pointers that are not references")
        } else {
            (uses.any(Uses::WRITTEN) && !self.read_only.contains(&field))
                .then_some("leads to pointers that the C changes")
        }
    }

    pub(super) fn abandon(
        &mut self,
        program: &Program,
        analysis: &Analysis,
        record: RecordId,
        why: Option<Diagnostic>,
    ) {
        self.records.remove(&record);
        if let Some(why) = why {
            self.abandoned.entry(record).or_insert(why);
        }
        self.narrow(program, analysis);
    }

    /// Says whether that is news.
    pub fn make_mutable(&mut self, spot: Spot) -> bool {
        self.mutable.insert(spot)
    }

    pub fn make_nullable(&mut self, spot: Spot) {
        self.nullable.insert(spot);
    }

    pub fn records(&self) -> impl Iterator<Item = RecordId> {
        self.records.iter().copied()
    }

    pub fn borrows(&self, ty: &Type) -> bool {
        matches!(ty, Type::Record(id) if self.records.contains(id))
    }

    /// Whether untranslated code can reach this pointer field.
    pub fn is_external(&self, field: FieldId) -> bool {
        self.external.contains(&field)
    }

    pub fn is_read_only(&self, spot: &Spot) -> bool {
        spot.last_field()
            .is_some_and(|it| self.read_only.contains(&it))
    }

    /// Whether anything is stated to be read-only, which copies then have to be checked for.
    pub fn has_read_only(&self) -> bool {
        !self.read_only.is_empty()
    }

    /// A pointer to one object is always optional in a struct, whose zeroed state must exist.
    pub fn reference(
        &self,
        program: &Program,
        analysis: &Analysis,
        spot: &Spot,
        pointer: &Type,
    ) -> Reference {
        let (uses, element) = (spot.uses(analysis), element_of(pointer));
        let is_slice =
            |it: FieldId| matches!(program.record(it.record).kind, RecordKind::Slice { .. });
        let many =
            uses.any(Uses::INDEXED) || is_byte(&element) || spot.last_field().is_some_and(is_slice);
        let optional = match (spot.anchor, spot.last_field()) {
            (Anchor::Result(_), None) => uses.any(Uses::GIVEN_NULL) || self.nullable.contains(spot),
            _ => !many || uses.any(Uses::NULL_MATTERS) && self.tested.contains(pointer),
        };
        Reference {
            shape: Shape::new(element.clone(), many, optional),
            element,
            mutable: self.mutable.contains(spot),
        }
    }

    /// Whether a value here has a `&mut` inside, and so is not `Copy`.
    pub fn has_mutable(&self, program: &Program, spot: &Spot, ty: &Type) -> bool {
        let &Type::Record(record) = ty else {
            return self.mutable.contains(spot);
        };
        FieldId::all(program, record)
            .any(|it| self.has_mutable(program, &spot.field(program, it), &it.of(program).ty))
    }
}
