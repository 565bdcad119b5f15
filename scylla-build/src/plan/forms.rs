//! The choices that hold for the whole program: what each pointer field is, and which globals are
//! reached through heap pointers. They form a lattice of finite height, and only ever move towards
//! the heap, so planning ends.

use std::collections::{BTreeMap, BTreeSet};

use super::borrowed::{Borrowing, Spot};
use super::callbacks::Callbacks;
use super::contexts::Context;
use super::descriptors::Descriptors;
use super::handles::Handles;
use super::owners::{owner_fields, owners_of_several};
use super::tails::{flexible_array, tails};
use super::{Cause, Object, Reason, Shape, Tags};
use crate::analysis::{Analysis, FieldId, Usage, pointer_fields};
use crate::minic::*;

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
    /// A `Pointer` into the heap.
    InHeap,
}

impl Form {
    /// What a slot of this form may own.
    pub fn boxes(&self) -> &[Shape] {
        match self {
            Form::Owner(shape) => std::slice::from_ref(shape),
            Form::Owners(shapes) => shapes,
            Form::Offset | Form::Choice | Form::InHeap => &[],
        }
    }

    pub fn is_offset(&self) -> bool {
        matches!(self, Form::Offset | Form::Choice)
    }

    pub fn is_owner(&self) -> bool {
        matches!(self, Form::Owner(_) | Form::Owners(_))
    }
}

/// The form of every field that holds pointers, other than the offsets.
pub fn initial_field_forms(program: &Program, usage: &Usage) -> BTreeMap<FieldId, Form> {
    let several = owners_of_several(program, usage).into_iter();
    let mut forms: BTreeMap<_, _> = several.map(|it| (it, Form::Owners(Vec::new()))).collect();
    let single = owner_fields(program, usage).into_iter();
    for (field, shape) in single {
        forms.entry(field).or_insert(Form::Owner(shape));
    }
    forms
}

/// What a change is a change of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    Field(FieldId),
    Static(Object),
    /// How Rust callers see something. No variant depends on that, only which ones are entered.
    Api,
}

/// What a check of a public function asks for.
pub enum Change {
    DemotedField(FieldId, Cause),
    Resident(RecordId, Cause),
    MutableReference(Spot),
    NullableReference(Spot),
}

pub struct Forms {
    /// Offsets are not listed.
    fields: BTreeMap<FieldId, Form>,
    /// Why each choice and each demoted field is one.
    causes: BTreeMap<FieldId, Cause>,
    statics_in_heap: BTreeMap<Object, Cause>,
    residents: BTreeMap<RecordId, Cause>,
    /// The element types of the heap blocks that are told apart by address. Planning does not read it.
    pub compared_blocks: BTreeSet<Type>,
    pub tags: Tags,
    pub descriptors: Descriptors,
    pub borrowing: Borrowing,
    pub handles: Handles,
    pub callbacks: Callbacks,
    pub contexts: BTreeMap<RecordId, Context>,
    /// The structs that point into themselves, and so have buffers as a stream does.
    pub like_streams: BTreeSet<RecordId>,
    /// Those of the current round of planning, in order.
    changes: Vec<Subject>,
}

impl Forms {
    pub fn initial(program: &Program, analysis: &Analysis) -> Forms {
        let callbacks = Callbacks::of(program, analysis);
        let mut fields = initial_field_forms(program, &analysis.usage);
        fields.extend(
            tails(program)
                .into_iter()
                .map(|(field, shape)| (field, Form::Owner(shape))),
        );
        let mut forms = Forms {
            descriptors: Descriptors::of(program, &|it| !fields.contains_key(&it)),
            fields,
            causes: BTreeMap::new(),
            statics_in_heap: BTreeMap::new(),
            residents: BTreeMap::new(),
            compared_blocks: BTreeSet::new(),
            tags: Tags::default(),
            borrowing: Borrowing::initial(program, analysis),
            handles: Handles::initial(program, analysis, &callbacks),
            callbacks,
            contexts: BTreeMap::new(),
            like_streams: BTreeSet::new(),
            changes: Vec::new(),
        };
        for id in program.global_ids() {
            let (global, object) = (program.global(id), Object::Global(id));
            let has_closures = forms.callbacks.are_in(program, &global.ty);
            if !has_closures && forms.descriptors.slots(object).is_some() {
                continue;
            } else if program.holds_pointer(&global.ty)
                || has_closures
                || global.value.contains_address()
            {
                forms.demote_static(object, Reason::GlobalHoldsPointers.at(&global.item));
            } else if global.item.crossing.is_some() {
                forms.demote_static(object, Reason::SharedWithC.at(&global.item));
            }
            let kept = Reason::KeptInGlobal.at(&global.item);
            global.value.walk(&mut |expr| {
                if let ExprKind::AddressOf(place) = &expr.kind {
                    match place.base().kind {
                        PlaceKind::Global(id) => forms.demote_static(Object::Global(id), kept),
                        PlaceKind::String(id) => forms.demote_static(Object::String(id), kept),
                        _ => {}
                    }
                }
            });
        }
        forms
    }

    /// Takes back all that the plan has chosen, other than what callers see.
    pub fn restart(&mut self, program: &Program, analysis: &Analysis) {
        let earlier = std::mem::replace(self, Forms::initial(program, analysis));
        (self.borrowing, self.handles) = (earlier.borrowing, earlier.handles);
        self.like_streams = earlier.like_streams;
    }

    pub fn begin_round(&mut self) {
        let contexts = std::mem::take(&mut self.contexts).into_iter();
        self.contexts = contexts
            .map(|(id, it)| (id, it.without_outdated(self)))
            .collect();
        self.changes.clear();
    }

    pub fn changes(&self) -> &[Subject] {
        &self.changes
    }

    /// Whether all that has been planned in this round still holds.
    pub fn is_settled(&self) -> bool {
        self.changes.is_empty()
    }

    pub fn note_change_of_api(&mut self, is_news: bool) {
        self.changes.extend(is_news.then_some(Subject::Api));
    }

    pub fn apply(&mut self, program: &Program, changes: Vec<Change>) {
        for change in changes {
            match change {
                Change::DemotedField(field, cause) => self.demote_field(field, cause),
                Change::Resident(record, cause) => self.make_resident(program, record, cause),
                Change::MutableReference(spot) => {
                    let is_news = self.borrowing.make_mutable(spot);
                    self.note_change_of_api(is_news);
                }
                Change::NullableReference(spot) => self.borrowing.make_nullable(spot),
            }
        }
    }

    pub fn field(&self, field: FieldId) -> Form {
        self.fields.get(&field).cloned().unwrap_or(Form::Offset)
    }

    /// Why the field is a choice or a heap pointer.
    #[cfg(any(test, feature = "command"))]
    pub fn field_cause(&self, field: FieldId) -> Option<Cause> {
        self.causes.get(&field).copied()
    }

    fn change_field(&mut self, field: FieldId, form: Form, cause: Cause) {
        self.fields.insert(field, form);
        self.changes.push(Subject::Field(field));
        self.causes.insert(field, cause);
        for descriptor in self.descriptors.followers(Subject::Field(field)) {
            self.demote_static(
                descriptor,
                Cause {
                    reason: Reason::GlobalHoldsPointers,
                    ..cause
                },
            );
        }
    }

    /// Makes an offset a choice. Says whether it has become one in this round, so is yet to be tried.
    pub fn try_choice(&mut self, field: FieldId, cause: Cause) -> bool {
        if self.field(field) == Form::Offset {
            self.change_field(field, Form::Choice, cause);
        }
        self.field(field) == Form::Choice && self.changes.contains(&Subject::Field(field))
    }

    pub fn demote_field(&mut self, field: FieldId, cause: Cause) {
        if self.field(field) != Form::InHeap {
            self.change_field(field, Form::InHeap, cause);
        }
    }

    /// Lets an owning field hold this type too, unless it already holds too many.
    pub fn add_alternative(&mut self, field: FieldId, shape: &Shape) -> bool {
        let mut shapes = match self.field(field) {
            Form::Owners(shapes) if shapes.contains(shape) => return true,
            Form::Owners(shapes) if shapes.len() < MOST_ALTERNATIVES => shapes,
            Form::Owner(_) => Vec::new(),
            _ => return false,
        };
        shapes.push(shape.clone());
        self.fields.insert(field, Form::Owners(shapes));
        self.changes.push(Subject::Field(field));
        true
    }

    /// Why a global or a string is reached through heap pointers.
    pub fn static_cause(&self, object: Object) -> Option<Cause> {
        self.statics_in_heap.get(&object).copied()
    }

    pub fn is_in_heap(&self, object: Object) -> bool {
        self.static_cause(object).is_some()
    }

    pub fn demote_static(&mut self, object: Object, cause: Cause) {
        let mut pending = vec![(object, cause.reason)];
        while let Some((object, reason)) = pending.pop() {
            if !self.is_in_heap(object) {
                self.statics_in_heap
                    .insert(object, Cause { reason, ..cause });
                self.changes.push(Subject::Static(object));
                let reason = match self.descriptors.slots(object) {
                    Some(_) => Reason::KeptInGlobal,
                    None => Reason::GlobalHoldsPointers,
                };
                let followers = self.descriptors.followers(Subject::Static(object));
                pending.extend(followers.into_iter().map(|it| (it, reason)));
            }
        }
    }

    /// Why public functions are shown this struct in a home of its own, if they are.
    pub fn resident(&self, record: RecordId) -> Option<Cause> {
        let cause = self.residents.get(&record).copied();
        cause.filter(|_| !self.handles.has_record(record))
    }

    pub fn make_resident(&mut self, program: &Program, record: RecordId, cause: Cause) {
        if self.resident(record).is_none() && !self.handles.has_record(record) {
            self.residents.insert(record, cause);
            self.drop_tail(program, &Type::Record(record));
            self.changes.push(Subject::Api);
            for field in pointer_fields(program, &Type::Record(record)) {
                self.demote_field(field, cause);
            }
        }
    }

    pub fn has_residents(&self, program: &Program, ty: &Type) -> bool {
        matches!(*ty.innermost(), Type::Record(record) if self.resident(record).is_some()
            || program.record(record).fields.iter().any(|field| self.has_residents(program, &field.ty)))
    }

    /// Whether a caller sees this field as it is, if its header shows it.
    pub fn is_open(&self, program: &Program, field: FieldId) -> bool {
        match self.field(field) {
            Form::Owner(_) if !field.of(program).ty.is_pointer() => false,
            Form::Owner(shape) => {
                let context = self.contexts.get(&field.record);
                !shape.ty.innermost().is_pointer()
                    && !context.is_some_and(|it| it.depends_on(field))
            }
            _ => !field.of(program).ty.innermost().is_pointer(),
        }
    }

    /// The flexible array of a struct of this type, if that is a `Box`.
    pub fn tail(&self, program: &Program, ty: &Type) -> Option<FieldId> {
        flexible_array(program, ty).filter(|it| self.fields.contains_key(it))
    }

    /// For a struct that a caller holds, and that has to be copied to the heap with all its elements.
    pub fn drop_tail(&mut self, program: &Program, ty: &Type) {
        if let Some(field) = self.tail(program, ty) {
            self.fields.remove(&field);
            self.changes.push(Subject::Field(field));
        }
    }

    /// Whether the struct keeps copies of what its caller points its fields at.
    pub fn has_buffers(&self, record: RecordId) -> bool {
        self.resident(record).is_some()
            || self.contexts.get(&record).is_some_and(Context::is_stream)
    }

    /// Whether a caller has to pass a value of this type as `&mut`, whatever a function does with it.
    pub fn is_always_mutable(&self, program: &Program, ty: &Type) -> bool {
        self.has_residents(program, ty)
            || flexible_array(program, ty).is_some() && program.gives_pointer_to(ty)
            || matches!(ty, Type::Record(id) if self.contexts.get(id).is_some_and(Context::is_always_mutable))
    }

    /// The field of a context that may own either of these structs, if there is one.
    pub fn owner_of_either(&self, one: &Type, other: &Type) -> Option<FieldId> {
        let mut fields = self
            .contexts
            .values()
            .filter_map(|it| Some(it.kinds.as_ref()?.field));
        fields.find(|&field| {
            let form = self.field(field);
            [one, other]
                .iter()
                .all(|&ty| form.boxes().iter().any(|it| it.ty == *ty))
        })
    }

    /// Whether a value of this type has a `Box` inside.
    pub fn has_owners(&self, program: &Program, ty: &Type) -> bool {
        let mut fields = pointer_fields(program, ty).into_iter();
        fields.any(|field| self.field(field).is_owner())
    }
}
