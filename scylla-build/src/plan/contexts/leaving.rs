//! Adds what a public function leaves in its contexts to what is known of them between calls.

use std::collections::BTreeMap;

use super::fitness::field_of_kinds;
use super::{Context, Kinds, context_at, moved};
use crate::analysis::{FieldId, Holder, Uses};
use crate::minic::*;
use crate::plan::planner::Planner;
use crate::plan::{
    Displacement, Entry, Exit, Form, Forms, Location, Object, Reason, Slots, Step, Value,
};

/// A context at the end of a call. A result has no position.
struct Left {
    position: Option<usize>,
    record: RecordId,
    place: Location,
}

fn contexts_left(forms: &Forms, entry: &Entry, exit: &Exit) -> Vec<Left> {
    let passed = entry.resumption.contexts.iter().map(|it| Left {
        position: Some(it.position),
        record: it.record,
        place: it.place.clone(),
    });
    let fresh = exit
        .result
        .target()
        .filter(|it| it.location.object() == Object::Result);
    let result = fresh.and_then(|it| context_at(forms, it.location.top().clone(), &Form::Offset));
    let result = result.map(|(record, place)| Left {
        position: None,
        record,
        place,
    });
    passed.chain(result).collect()
}

/// Whether what the exit says of this slot is carried to the next call.
pub fn is_carried(
    forms: &Forms,
    entry: &Entry,
    exit: &Exit,
    slot: &Location,
    field: FieldId,
) -> bool {
    !matches!(forms.field(field), Form::Owner(_))
        && contexts_left(forms, entry, exit)
            .iter()
            .any(|it| slot.is_within(&it.place))
}

/// Only for entries that were all planned under the present forms.
pub fn absorb(planner: &mut Planner, entries: &[Entry]) {
    let (program, mut contexts, mut changes) = (planner.program, BTreeMap::new(), Vec::new());
    for record in Vec::from_iter(planner.forms.contexts.keys().copied()) {
        let mut context = Context::current(program, &mut planner.forms, record);
        context.kinds = field_of_kinds(planner, record).and_then(|field| {
            let shapes = planner.forms.field(field).boxes().to_vec();
            (!shapes.is_empty()).then_some(Kinds { field, shapes })
        });
        contexts.insert(record, context);
    }
    for entry in entries {
        let cause = Reason::KeptBetweenCalls.at(&planner.program.function(entry.function).item);
        let (mut misfits, mut lost) = (fields_behind_result(planner, entry), Vec::new());
        for variant in entry.variants() {
            let Some(exit) = &planner.summary(variant).exit else {
                continue;
            };
            for left in contexts_left(&planner.forms, entry, exit) {
                if let Some(context) = contexts.get_mut(&left.record) {
                    let slots = relative(planner, entry, exit, &left, context, &mut misfits);
                    context.slots.join(&slots);
                    let is_lost = |it: &FieldId| context.cursor(*it) == Some(&Value::Lost);
                    lost.extend(context.buffers.iter().map(|it| it.0).filter(is_lost));
                }
            }
        }
        changes.extend(misfits.into_iter().map(|it| (it, false, cause)));
        // A choice would bring a buffer to each function that only sets a message.
        let is_followed = |it| {
            planner
                .analysis
                .uses(&Holder::Field(it))
                .any(Uses::FOLLOWED)
        };
        changes.extend(lost.into_iter().map(|it| (it, is_followed(it), cause)));
    }
    planner
        .forms
        .note_change_of_api(contexts != planner.forms.contexts);
    planner.forms.contexts = contexts;
    for (field, may_choose, cause) in changes {
        if !(may_choose && planner.forms.try_choice(field, cause)) {
            planner.forms.demote_field(field, cause);
        }
    }
}

/// Those without which the function's result could have one type. A buffer is put away before that is used.
fn fields_behind_result(planner: &Planner, entry: &Entry) -> Vec<FieldId> {
    let result = |variant| planner.summary(variant).exit.as_ref().map(|it| &it.result);
    let (resumption, mut fields) = (&entry.resumption, Vec::new());
    for buffer in &resumption.buffers {
        let mut targets = result(entry.variant).into_iter().flat_map(Value::targets);
        let is_in_it = targets.any(|it| it.location.object() == Object::Root(buffer.root));
        fields.extend(is_in_it.then_some(buffer.field));
    }
    if planner.program.function(entry.function).result.is_pointer()
        && entry
            .variants()
            .any(|it| result(it) != result(entry.variant))
    {
        fields.extend(choosing_fields(planner, entry));
    }
    fields
}

fn choosing_fields(planner: &Planner, entry: &Entry) -> Vec<FieldId> {
    let choosers = entry.resumption.choosers.iter();
    choosers
        .filter_map(|it| field_of_kinds(planner, it.1))
        .collect()
}

/// For a function whose references are cut from what one variant leaves.
pub fn forbid_kinds(planner: &mut Planner, entry: &Entry) {
    let cause = Reason::KeptBetweenCalls.at(&planner.program.function(entry.function).item);
    for field in choosing_fields(planner, entry) {
        planner.forms.demote_field(field, cause);
    }
}

/// The slots of one context, in its own terms. Adds the fields that cannot be left as they are to `misfits`.
fn relative(
    planner: &Planner,
    entry: &Entry,
    exit: &Exit,
    left: &Left,
    context: &Context,
    misfits: &mut Vec<FieldId>,
) -> Slots {
    let mut slots = Slots::default();
    for (slot, mut value) in exit.slots.within(&left.place) {
        let (Step::Field(field), Some(own)) =
            (slot.run().step(), slot.rebase(&left.place, &context.itself))
        else {
            continue;
        };
        if !planner.forms.field(field).is_offset() {
            continue;
        }
        let buffer = context.buffers.iter().position(|it| it.0 == field);
        let root = left
            .position
            .and_then(|it| entry.resumption.root_of(it, field));
        let mut lasts = true;
        for target in value.targets_mut() {
            let location = target.location.clone();
            if let Some((index, root)) = buffer.zip(root)
                && location.object() == Object::Root(root)
            {
                *target = moved(target, location.top(), &context.buffer(index));
            } else {
                // The caller may replace a buffer, and may drop anything else that it lent.
                lasts &= location.is_within(&left.place)
                    || matches!(location.object(), Object::Global(_) | Object::String(_));
                *target = moved(target, &left.place, &context.itself);
            }
            if location == left.place {
                // A clone gives it another offset, so that it no longer equals the struct.
                target.displacement = Displacement::Forward;
                misfits
                    .extend((own.innermost_owned().is_none() || !is_plain(&own)).then_some(field));
            }
            // Its getters give a slice of the array.
            if let Some(index) = buffer {
                let is_in_array = location.ty() == &context.buffers[index].1
                    && matches!(location.step(), Step::Element(_))
                    && location.parent().is_some_and(is_plain);
                misfits.extend((!is_in_array).then_some(field));
            }
        }
        slots.set(own, if lasts { value } else { Value::Lost });
    }
    slots
}

/// Whether fields and boxes alone lead there.
fn is_plain(location: &Location) -> bool {
    location.levels() == 0 && location.enclosing_enum().is_none()
}
