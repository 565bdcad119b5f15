//! Tells apart the pointers that one object holds, by the field that each is in.
//!
//! Fields of two structs are the same memory only if C can read one as the other: they have one
//! offset, and either their types agree or the program lays both structs over others.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::FieldId;
use crate::minic::*;

/// Where in its object a pointer is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(usize);

impl Slot {
    pub const ANY: Slot = Slot(0);
}

struct PointerField {
    record: RecordId,
    pointee: Type,
    /// From the start of its struct, and of each that contains that.
    offsets: Vec<u64>,
    /// It is in an array, and so has more offsets.
    repeats: bool,
    is_overlaid: bool,
}

#[derive(Default)]
pub struct Slots {
    by_field: FxHashMap<FieldId, Slot>,
    /// For each slot after `ANY`.
    fields: Vec<PointerField>,
}

/// Where a struct lies in the outermost one.
#[derive(Clone, Copy)]
struct Position {
    offset: u64,
    repeats: bool,
    is_overlaid: bool,
}

impl Slots {
    pub fn of(program: &Program) -> Slots {
        let (mut slots, overlaid) = (Slots::default(), overlaid_records(program));
        for record in program.record_ids() {
            let outermost = Position {
                offset: 0,
                repeats: false,
                is_overlaid: overlaid.contains(&record),
            };
            slots.add_fields(program, record, outermost);
        }
        slots
    }

    fn add_fields(&mut self, program: &Program, record: RecordId, start: Position) {
        for id in FieldId::all(program, record) {
            let field = id.of(program);
            let at = Position {
                offset: start.offset + field.offset,
                repeats: start.repeats || matches!(field.ty, Type::Array(..)),
                ..start
            };
            match field.ty.innermost() {
                &Type::Record(inner) => self.add_fields(program, inner, at),
                // The payloads of an enum lie over each other.
                Type::Pointer(pointee) if !program.record(record).is_enum() => {
                    self.add_pointer(id, pointee, at)
                }
                _ => {}
            }
        }
    }

    fn add_pointer(&mut self, id: FieldId, pointee: &Type, at: Position) {
        let Slot(number) = *self.by_field.entry(id).or_insert_with(|| {
            self.fields.push(PointerField {
                record: id.record,
                pointee: pointee.clone(),
                offsets: Vec::new(),
                repeats: false,
                is_overlaid: false,
            });
            Slot(self.fields.len())
        });
        let field = &mut self.fields[number - 1];
        field.offsets.push(at.offset);
        field.repeats |= at.repeats;
        field.is_overlaid |= at.is_overlaid;
    }

    pub fn of_field(&self, field: FieldId) -> Slot {
        self.by_field.get(&field).copied().unwrap_or(Slot::ANY)
    }

    pub fn of_place(&self, place: &Place) -> Slot {
        match &place.kind {
            PlaceKind::Index(array, _) => self.of_place(array),
            _ => FieldId::at(place).map_or(Slot::ANY, |it| self.of_field(it)),
        }
    }

    /// Whether what is stored in one may be read from the other.
    pub fn may_meet(&self, one: Slot, other: Slot) -> bool {
        if one == other || one == Slot::ANY || other == Slot::ANY {
            return true;
        }
        let (one, other) = (&self.fields[one.0 - 1], &self.fields[other.0 - 1]);
        let are_alike = one.pointee == other.pointee
            || one.pointee == Type::Void
            || other.pointee == Type::Void;
        one.record != other.record
            && (are_alike || one.is_overlaid && other.is_overlaid)
            && (one.repeats
                || other.repeats
                || one.offsets.iter().any(|it| other.offsets.contains(it)))
    }
}

/// Those that a cast other than through `void *` gives or takes, as for the members of a union.
fn overlaid_records(program: &Program) -> FxHashSet<RecordId> {
    let mut records = FxHashSet::default();
    for function in &program.functions {
        walk_expressions(&function.body, &mut |expr| {
            if let ExprKind::Cast(operand) = &expr.kind
                && let (Some(from), Some(to)) =
                    (operand.without_casts().ty.pointee(), expr.ty.pointee())
                && from != to
                && ![from, to].contains(&&Type::Void)
            {
                for ty in [from, to] {
                    if let Type::Record(record) = *ty.innermost() {
                        records.insert(record);
                    }
                }
            }
        });
    }
    records
}
