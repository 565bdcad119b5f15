//! Constant structs whose pointers lead into other statics, as one that describes a table does.
//!
//! Their initialisers say where each pointer leads, so those can be offsets. A descriptor is in the heap
//! if any of its fields or of their targets is, and then all its targets are.

use std::collections::{BTreeMap, BTreeSet};

use super::forms::Subject;
use super::{Location, Object, Slots, Target, Value, referent};
use crate::analysis::{FieldId, pointer_fields};
use crate::minic::*;

#[derive(Default)]
pub struct Descriptors {
    slots: BTreeMap<GlobalId, Slots>,
    /// The statics that have to follow each of these into the heap.
    followers: BTreeMap<Subject, Vec<Object>>,
}

impl Descriptors {
    /// `is_offset` says which fields start as offsets.
    pub fn of(program: &Program, is_offset: &dyn Fn(FieldId) -> bool) -> Descriptors {
        let mut all = Descriptors::default();
        // A caller that is given one could pass it back, where nothing would be known of its pointers.
        let public = program.functions.iter().filter(|it| it.item.public);
        let given = BTreeSet::from_iter(
            public.flat_map(|it| pointer_fields(program, referent(&it.result))),
        );
        for id in program.global_ids() {
            let (global, object) = (program.global(id), Object::Global(id));
            let mut slots = Slots::default();
            let whole = Location::of(object, &global.ty);
            if !global.declared_const
                || global.item.public
                || global.item.crossing.is_some()
                || !matches!(global.ty, Type::Record(_))
                || !program.holds_pointer(&global.ty)
                || gather(program, &global.value, &whole, &mut slots).is_none()
            {
                continue;
            }
            let fields = pointer_fields(program, &global.ty);
            if !fields
                .iter()
                .all(|it| is_offset(*it) && !given.contains(it))
            {
                continue;
            }
            let mut follow =
                |leader, follower| all.followers.entry(leader).or_default().push(follower);
            fields
                .into_iter()
                .for_each(|it| follow(Subject::Field(it), object));
            for target in slots.0.values().flat_map(Value::targets) {
                follow(Subject::Static(target.location.object()), object);
                follow(Subject::Static(object), target.location.object());
            }
            all.slots.insert(id, slots);
        }
        all
    }

    pub fn slots(&self, object: Object) -> Option<&Slots> {
        let Object::Global(id) = object else {
            return None;
        };
        self.slots.get(&id)
    }

    pub fn followers(&self, leader: Subject) -> Vec<Object> {
        self.followers.get(&leader).cloned().unwrap_or_default()
    }
}

/// `None` if a pointer is in an array or an enum, or leads anywhere but to a static or an element of one.
fn gather(program: &Program, value: &Expr, at: &Location, slots: &mut Slots) -> Option<()> {
    match (&value.kind, &value.ty) {
        _ if !program.holds_pointer(&value.ty) => (!value.contains_address()).then_some(()),
        (ExprKind::Zero, _) => Some(()),
        (ExprKind::Aggregate(parts), &Type::Record(record))
            if !program.record(record).is_enum() =>
        {
            let mut fields = FieldId::all(program, record).zip(parts);
            fields.try_for_each(|(field, part)| {
                gather(program, part, &at.field(field, program), slots)
            })
        }
        _ => {
            slots.set(at.clone(), Value::At(constant_target(program, value)?));
            Some(())
        }
    }
}

/// Where a pointer in a descriptor leads.
pub fn constant_target(program: &Program, pointer: &Expr) -> Option<Target> {
    let place = match &pointer.kind {
        ExprKind::AddressOf(place) => place,
        ExprKind::Offset(first, Direction::Forward, count) => {
            let first = constant_target(program, first).filter(|it| it.stays)?;
            return further(program, first, count);
        }
        _ => return None,
    };
    let whole = |place: &Place| match place.kind {
        PlaceKind::Global(id) => Some(Location::of(Object::Global(id), &place.ty)),
        PlaceKind::String(id) => Some(Location::of(Object::String(id), &place.ty)),
        _ => None,
    };
    let PlaceKind::Index(array, index) = &place.kind else {
        return whole(place).map(Target::start);
    };
    let first = Target {
        stays: true,
        ..Target::start(whole(array)?.element()?)
    };
    further(program, first, index)
}

fn further(program: &Program, mut target: Target, count: &Expr) -> Option<Target> {
    target.displacement = target
        .displacement
        .moved(Some(constant_value(program, count)?));
    target.fixed().and(Some(target))
}
