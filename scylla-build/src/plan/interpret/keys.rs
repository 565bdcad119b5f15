//! Puts what a caller knows of a call's arguments in the callee's terms.

use super::demoter::Demoter;
use super::loans::{Group, Link, Source};
use crate::minic::{FunctionId, LocalId};
use crate::plan::{Form, Key, Loan, Location, Object, Root, Slots, Value, Wanted};

/// A call's arguments, as the caller sees them.
#[derive(Default)]
pub struct Arguments {
    pub pointers: Vec<Option<Value>>,
    /// The pointers inside structs that are passed by value, and inside boxes that the callee moves.
    pub moving: Slots,
    pub groups: Vec<Group>,
}

/// `told` is the pointers in memory that the callee can reach.
pub fn key_for(
    demoter: &mut Demoter,
    callee: FunctionId,
    arguments: &Arguments,
    told: &Slots,
    links: &[Link],
    wanted: Wanted,
) -> Key {
    let mut key = Key {
        arguments: arguments.pointers.clone(),
        wanted,
        ..Key::new(callee)
    };
    let mut values = told.clone();
    for (group, link) in arguments.groups.iter().zip(links) {
        key.roots.push(Root {
            shape: group.shape(),
            content: match link.caller.ty().innermost().is_pointer() {
                true => demoter.form(&link.caller.innermost()),
                false => Form::Offset,
            },
            given: matches!(group.loan, Loan::Given(_)),
        });
        for member in &group.members {
            let value = group.inside(member, link);
            let known = match &member.source {
                Source::Argument(index) => key.arguments[*index].as_mut(),
                Source::Slot(slot) => values.0.get_mut(slot),
            };
            match (known, member.tag) {
                (Some(Value::Either(cases)), Some(tag)) => drop(cases.insert(tag, value)),
                (Some(known), _) => *known = value,
                (None, _) => {}
            }
        }
    }
    let parameter = |location: &Location| match location.object() {
        Object::Argument(index) => {
            let local = Location::of(Object::Local(LocalId(index as u32)), location.top().ty());
            location.rebase(location.top(), &local)
        }
        _ => None,
    };
    for (slot, mut value) in values.0 {
        for target in value.targets_mut() {
            if let Some(location) = parameter(&target.location) {
                target.location = location;
            }
        }
        let in_root = || {
            links
                .iter()
                .find_map(|link| slot.rebase(&link.caller, &link.callee))
        };
        if let Some(slot) = parameter(&slot).or_else(in_root) {
            key.slots.set(slot, value);
        }
    }
    key
}
