//! The choices that hold for the whole program: what each pointer field is, and which globals are
//! reached through counted pointers. A choice only ever changes towards the counted form.

use std::collections::{BTreeMap, BTreeSet};

use super::borrowed::Borrowing;
use super::handles::Handles;
use super::{Object, Shape};
use crate::analysis::{Analysis, FieldId, Holder, Uses, View, pointer_fields};
use crate::minic::*;
use crate::source::Span;

/// A larger struct might overflow the stack on its way into a `Box`.
const LARGEST_BOXED_STRUCT: u64 = 128 << 10;

const MOST_ALTERNATIVES: usize = 4;

/// How a pointer is held.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    /// A `usize` into a root that is known wherever the pointer is used.
    Offset,
    /// An offset, and a tag that says into which root.
    Choice,
    /// A `Box`.
    Owner(Shape),
    /// A field that owns one of several types, as a tuple of optional boxes. Which one it is is
    /// followed like an offset.
    Owners(Vec<Shape>),
    /// A `Ptr`.
    Counted,
}

impl Form {
    /// What a slot of this form may own.
    pub fn boxes(&self) -> &[Shape] {
        match self {
            Form::Owner(shape) => std::slice::from_ref(shape),
            Form::Owners(shapes) => shapes,
            Form::Offset | Form::Choice | Form::Counted => &[],
        }
    }

    pub fn is_offset(&self) -> bool {
        matches!(self, Form::Offset | Form::Choice)
    }

    pub fn is_owner(&self) -> bool {
        matches!(self, Form::Owner(_) | Form::Owners(_))
    }
}

/// The C that forced something into a costlier form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Reason {
    pub span: Span,
    /// Completes "here, …".
    pub text: &'static str,
}

impl Reason {
    /// For what is true of an item as a whole.
    pub fn at(item: &Item, text: &'static str) -> Reason {
        Reason {
            span: item.span,
            text,
        }
    }
}

pub struct Forms {
    owners: BTreeMap<FieldId, Shape>,
    alternatives: BTreeMap<FieldId, Vec<Shape>>,
    counted_fields: BTreeMap<FieldId, Reason>,
    /// With the revision that made each one.
    choices: BTreeMap<FieldId, (usize, Reason)>,
    counted_statics: BTreeMap<Object, Reason>,
    residents: BTreeMap<RecordId, Reason>,
    /// The element types of the heap blocks that are told apart by address. Planning does not read it.
    pub compared_blocks: BTreeSet<Type>,
    pub borrowing: Borrowing,
    pub handles: Handles,
    /// Grows with every change, since each one outdates what was planned before it.
    pub revision: usize,
    /// The revision at which the current round of planning began.
    round: usize,
}

impl Forms {
    pub fn initial(program: &Program, analysis: &Analysis) -> Forms {
        let mut forms = Forms {
            owners: owner_fields(program, analysis),
            alternatives: BTreeMap::new(),
            counted_fields: BTreeMap::new(),
            counted_statics: BTreeMap::new(),
            residents: BTreeMap::new(),
            compared_blocks: BTreeSet::new(),
            borrowing: Borrowing::initial(program, analysis),
            handles: Handles::default(),
            revision: 0,
            round: 0,
            choices: BTreeMap::new(),
        };
        for field in possible_owners(program) {
            let holder = Holder::Field(field);
            if field.of(program).ty.is_pointer()
                && analysis.uses(&holder).any(Uses::FREED)
                && *analysis.view(&holder) == View::Several
            {
                forms.alternatives.insert(field, Vec::new());
            }
        }
        for id in program.global_ids() {
            let (global, object) = (program.global(id), Object::Global(id));
            let because = |text| Reason::at(&global.item, text);
            if program.holds_pointer(&global.ty) {
                forms.count_static(object, because("it is a global that holds pointers"));
            } else if global.item.crossing.is_some() {
                forms.count_static(object, because("it is shared with C"));
            }
            let kept = because("its address is kept in a global");
            global.value.walk(&mut |expr| {
                if let ExprKind::AddressOf(place) = &expr.kind {
                    match place.base().kind {
                        PlaceKind::Global(id) => forms.count_static(Object::Global(id), kept),
                        PlaceKind::String(id) => forms.count_static(Object::String(id), kept),
                        _ => {}
                    }
                }
            });
        }
        forms
    }

    pub fn field(&self, field: FieldId) -> Form {
        match self.owners.get(&field) {
            Some(shape) => Form::Owner(shape.clone()),
            None if let Some(shapes) = self.alternatives.get(&field) => {
                Form::Owners(shapes.clone())
            }
            None if self.counted_fields.contains_key(&field) => Form::Counted,
            None if self.choices.contains_key(&field) => Form::Choice,
            None => Form::Offset,
        }
    }

    /// Why the field is a choice or a counted pointer.
    #[cfg(feature = "command")]
    pub fn field_reason(&self, field: FieldId) -> Option<Reason> {
        let choice = || self.choices.get(&field).map(|(_, reason)| reason);
        self.counted_fields.get(&field).or_else(choice).copied()
    }

    /// Why a global or a string is reached through counted pointers.
    pub fn static_reason(&self, object: Object) -> Option<Reason> {
        self.counted_statics.get(&object).copied()
    }

    pub fn begin_round(&mut self) -> usize {
        self.round = self.revision;
        self.round
    }

    /// Makes an offset a choice. Says whether it has become one in this round, so is yet to be tried.
    pub fn try_choice(&mut self, field: FieldId, reason: Reason) -> bool {
        if self.field(field) == Form::Offset {
            self.revision += 1;
            self.choices.insert(field, (self.revision, reason));
        }
        self.field(field) == Form::Choice && self.choices[&field].0 > self.round
    }

    pub fn make_counted(&mut self, field: FieldId, reason: Reason) {
        if !self.counted_fields.contains_key(&field) {
            self.owners.remove(&field);
            self.alternatives.remove(&field);
            self.counted_fields.insert(field, reason);
            self.revision += 1;
        }
    }

    /// Lets an owning field hold this type too, unless it already holds too many.
    pub fn add_alternative(&mut self, field: FieldId, shape: &Shape) -> bool {
        self.owners.remove(&field);
        let shapes = self.alternatives.entry(field).or_default();
        if !shapes.contains(shape) && shapes.len() < MOST_ALTERNATIVES {
            shapes.push(shape.clone());
            self.revision += 1;
        }
        shapes.contains(shape)
    }

    pub fn is_counted(&self, object: Object) -> bool {
        self.static_reason(object).is_some()
    }

    pub fn count_static(&mut self, object: Object, reason: Reason) {
        self.revision += usize::from(!self.is_counted(object));
        self.counted_statics.entry(object).or_insert(reason);
    }

    /// Why public functions are shown this struct in a home of its own, if they are.
    pub fn resident(&self, record: RecordId) -> Option<Reason> {
        let reason = self.residents.get(&record).copied();
        reason.filter(|_| !self.handles.has_record(record))
    }

    pub fn make_resident(&mut self, program: &Program, record: RecordId, reason: Reason) {
        if self.resident(record).is_none() && !self.handles.has_record(record) {
            self.residents.insert(record, reason);
            self.revision += 1;
            for field in pointer_fields(program, &Type::Record(record)) {
                self.make_counted(field, reason);
            }
        }
    }

    pub fn has_residents(&self, program: &Program, ty: &Type) -> bool {
        matches!(*ty.innermost(), Type::Record(record) if self.resident(record).is_some()
            || program.record(record).fields.iter().any(|field| self.has_residents(program, &field.ty)))
    }

    /// Whether a value of this type has a `Box` inside.
    pub fn has_owners(&self, program: &Program, ty: &Type) -> bool {
        pointer_fields(program, ty)
            .iter()
            .any(|field| self.owners.contains_key(field) || self.alternatives.contains_key(field))
    }
}

/// What a `Box` for the pointer in `holder` would hold, if one can.
pub fn boxed(program: &Program, analysis: &Analysis, holder: &Holder, ty: &Type) -> Option<Shape> {
    let element = match (ty.pointee()?, analysis.view(holder)) {
        (Type::Void, View::Several) => return None,
        (Type::Void, View::Unknown) => Type::U8,
        (Type::Void, View::As(ty)) | (ty, _) => ty.clone(),
    };
    let size = program.size_of(&element);
    let many = analysis.uses(holder).any(Uses::INDEXED) || is_byte(&element);
    (1..=LARGEST_BOXED_STRUCT)
        .contains(&size)
        .then(|| Shape::new(element, many, false))
}

/// The shape of a slot that is freed, and so owns what it points at.
pub fn owner(program: &Program, analysis: &Analysis, holder: &Holder, ty: &Type) -> Option<Shape> {
    let uses = analysis.uses(holder);
    let shape = boxed(program, analysis, holder, ty).filter(|_| uses.any(Uses::FREED))?;
    // An empty slice can stand for null as long as nothing asks.
    let optional = !shape.is_slice() || uses.any(Uses::NULL_MATTERS);
    Some(Shape { optional, ..shape })
}

pub fn is_byte(ty: &Type) -> bool {
    matches!(ty, Type::Void | Type::Int(IntType::U8 | IntType::I8))
}

/// A payload comes and goes with its enum's tag, which the plan does not follow.
fn possible_owners(program: &Program) -> BTreeSet<FieldId> {
    let mut fields = BTreeSet::new();
    for record in program.record_ids() {
        fields.extend(FieldId::all(program, record));
    }
    for record in program.record_ids() {
        if program.record(record).is_enum() {
            for payload in pointer_fields(program, &Type::Record(record)) {
                fields.remove(&payload);
            }
        }
    }
    fields
}

fn owner_fields(program: &Program, analysis: &Analysis) -> BTreeMap<FieldId, Shape> {
    let mut owners = BTreeMap::new();
    for field in possible_owners(program) {
        if let Some(shape) = owner(
            program,
            analysis,
            &Holder::Field(field),
            &field.of(program).ty,
        ) {
            owners.insert(field, shape);
        }
    }
    // Paths through a struct that owns its own kind would have no end.
    let candidates = owners.clone();
    owners.retain(|field, shape| {
        let mut seen = BTreeSet::new();
        let mut pending = pointer_fields(program, &shape.ty);
        while let Some(inner) = pending.pop() {
            if let Some(shape) = candidates.get(&inner).filter(|_| seen.insert(inner)) {
                pending.extend(pointer_fields(program, &shape.ty));
            }
        }
        !seen.contains(field)
    });
    owners
}
