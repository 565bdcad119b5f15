//! What C expects of where things lie. Rust lays structs out its own way, so only heap memory
//! can meet that. A function sees no further than its roots, and leaves the rest to its callers.

use std::collections::BTreeSet;

use super::demoter::Demoter;
use super::loans::Link;
use crate::analysis::Reach;
use crate::minic::{Expr, RecordId, Type};
use crate::plan::{Location, Object, Reason, Reliance, Step, Summary, Value};

/// What is asked of two pointers.
#[derive(Clone, Copy)]
pub enum Measure<'t> {
    Order,
    /// In units of this type.
    Distance(&'t Type),
}

/// Demotes the memory in which offsets would not relate two pointers as their addresses do.
pub fn measure(demoter: &mut Demoter, sides: &[Value; 2], measure: Measure) {
    for left in sides[0].targets().map(|it| &it.location) {
        for right in sides[1].targets().map(|it| &it.location) {
            relate(demoter, left, right);
            // An offset through an array of structs skips their other fields.
            let sees_gaps = match measure {
                // It makes the end of one element's field the start of the next one's.
                Measure::Order => left.level().is_some(),
                // Only a pointer that was converted can measure from one to another.
                Measure::Distance(unit) => {
                    left.ty() != unit || matches!(left.step(), Step::View(_))
                }
            };
            if sees_gaps && left.run() == right.run() && left.run().is_in_element() {
                let reason = Reason::ElementFieldsCompared;
                demoter.demote_memory(left, reason);
            }
        }
    }
}

/// Pointers with different paths are compared by address.
fn relate(demoter: &mut Demoter, left: &Location, right: &Location) {
    let allocation = |it: &Location| it.innermost_owned().unwrap_or(it.top()).clone();
    if left.run() == right.run() {
        return;
    }
    if allocation(left) == allocation(right) {
        return demoter.demote_memory(left, Reason::FieldsCompared);
    }
    tell_apart(demoter, left);
    tell_apart(demoter, right);
    match (left.object(), right.object()) {
        _ if left.innermost_owned().or(right.innermost_owned()).is_some() => {}
        (Object::Root(_), Object::Root(other)) => demoter.rely(left, Reliance::Root(other)),
        (Object::Root(_), Object::Global(_) | Object::String(_)) => {
            demoter.rely(left, Reliance::Static(right.object()))
        }
        (Object::Global(_) | Object::String(_), Object::Root(_)) => relate(demoter, right, left),
        _ => {}
    }
}

/// All empty boxes have one address, so those of this type must not be empty.
fn tell_apart(demoter: &mut Demoter, location: &Location) {
    if let Some(memory) = demoter.premises.key.box_around(location)
        && memory.shape().is_slice()
    {
        let ty = memory.start().ty().clone();
        demoter.unwatched_forms().compared_blocks.insert(ty);
    }
}

/// The pointer becomes an integer, which may be measured against any other that is `shown`.
pub fn show_address(demoter: &mut Demoter, shown: &mut BTreeSet<Location>, location: &Location) {
    let has_stride = location.level().is_some() && !location.ty().innermost().is_number();
    if has_stride
        || location.run().is_in_element()
        || matches!(location.object(), Object::String(_))
    {
        return demoter.demote_memory(location, Reason::AddressAsNumber);
    }
    tell_apart(demoter, location);
    demoter.rely(location, Reliance::Address);
    if shown.insert(location.clone()) {
        for other in &*shown {
            relate(demoter, location, other);
        }
    }
}

/// A pointer to numbers is converted to one to a struct. That is usually a view of them, but if
/// they are a member of such a struct, it is the way back out.
pub fn view_as_struct(demoter: &mut Demoter, location: &Location, record: RecordId) {
    let mut around = location.ancestors();
    if around.any(|it| matches!(it.step(), Step::Field(field) if field.record == record)) {
        demoter.demote_memory(location, Reason::FoundFromMember);
    } else {
        demoter.rely(location, Reliance::Struct(record));
    }
}

/// C often runs on from one member into the next, as in `length(&vector.x)`.
pub fn forbid_running_on(demoter: &mut Demoter, argument: &Expr, value: &Value) {
    let program = demoter.premises.program;
    let unit = program.size_of(argument.ty.pointee_or_self());
    let bytes = match demoter.premises.analysis.reach(argument) {
        None => return,
        Some(Reach::Pointees(count)) => count.saturating_mul(unit.into()),
        Some(Reach::Variable) => i128::MAX,
    };
    for member in value.targets().map(|it| it.location.run()) {
        if matches!(member.step(), Step::Field(_))
            && member.ty().is_number()
            && bytes > program.size_of(member.ty()).into()
        {
            demoter.demote_memory(member, Reason::RunsOnIntoNextMember);
        }
    }
}

/// Judges what a callee relies on, by where its roots lie here.
pub fn honour(
    demoter: &mut Demoter,
    shown: &mut BTreeSet<Location>,
    summary: &Summary,
    links: &[Link],
) {
    for &(root, reliance) in &summary.reliances {
        let location = &links[root].caller;
        match reliance {
            Reliance::Root(other) => relate_lent(demoter, location, &links[other].caller),
            Reliance::Static(object) => relate_to_static(demoter, location, object),
            Reliance::Address => show_address(demoter, shown, location),
            Reliance::Struct(record) => view_as_struct(demoter, location, record),
        }
    }
}

/// The callee names `object` itself, and may have been lent it too.
fn relate_to_static(demoter: &mut Demoter, location: &Location, object: Object) {
    // Rust may give a literal another address in each place that names it.
    let is_plain = matches!(object, Object::Global(_)) && location.run().parent().is_none();
    if location.object() == object && !is_plain {
        demoter.demote_memory(location, Reason::ComparedElsewhere);
    }
    demoter.rely(location, Reliance::Static(object));
}

fn relate_lent(demoter: &mut Demoter, left: &Location, right: &Location) {
    // Two parts of one array of structs are as far apart as Rust makes them.
    if left.run() == right.run() && left.run().is_in_element() {
        demoter.demote_memory(left, Reason::ElementFieldsCompared);
    }
    relate(demoter, left, right);
}
