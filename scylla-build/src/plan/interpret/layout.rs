//! What C expects of where things lie. Rust lays structs out its own way, so only counted memory
//! can meet that. A function sees no further than its roots, and leaves the rest to its callers.

use super::loans::Link;
use super::*;
use crate::analysis::Reach;

/// What is asked of two pointers.
#[derive(Clone, Copy)]
pub(super) enum Measure<'t> {
    Order,
    /// In units of this type.
    Distance(&'t Type),
}

impl Interpreter<'_, '_> {
    /// Demotes the memory in which offsets would not relate two pointers as their addresses do.
    pub(super) fn measure(&mut self, sides: &[Value; 2], measure: Measure) {
        for left in sides[0].targets().map(|it| &it.location) {
            for right in sides[1].targets().map(|it| &it.location) {
                self.relate(left, right);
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
                    let reason = "pointers into a field of its elements are compared";
                    self.demote(left, reason);
                }
            }
        }
    }

    /// Pointers with different paths are compared by address.
    fn relate(&mut self, left: &Location, right: &Location) {
        let allocation = |it: &Location| it.innermost_owned().unwrap_or(it.top()).clone();
        if left.run() == right.run() {
            return;
        }
        if allocation(left) == allocation(right) {
            return self.demote(left, "pointers to different fields of it are compared");
        }
        self.tell_apart(left);
        self.tell_apart(right);
        match (left.object(), right.object()) {
            _ if left.innermost_owned().or(right.innermost_owned()).is_some() => {}
            (Object::Root(_), Object::Root(other)) => self.pass_on(left, Reliance::Root(other)),
            (Object::Root(_), Object::Global(_) | Object::String(_)) => {
                self.pass_on(left, Reliance::Static(right.object()))
            }
            (Object::Global(_) | Object::String(_), Object::Root(_)) => self.relate(right, left),
            _ => {}
        }
    }

    /// All empty boxes have one address, so those of this type must not be empty.
    fn tell_apart(&mut self, location: &Location) {
        if let Some(memory) = self.key.box_around(location)
            && memory.shape().is_slice()
        {
            let ty = memory.start().ty().clone();
            self.planner.forms.compared_blocks.insert(ty);
        }
    }

    /// The pointer becomes an integer, which may be measured against any other.
    pub(super) fn show_address(&mut self, location: &Location) {
        let has_stride = location.level().is_some() && !location.ty().innermost().is_number();
        if has_stride
            || location.run().is_in_element()
            || matches!(location.object(), Object::String(_))
        {
            return self.demote(location, "an address in it is used as a number");
        }
        self.tell_apart(location);
        self.pass_on(location, Reliance::Address);
        if self.shown.insert(location.clone()) {
            for other in &self.shown.clone() {
                self.relate(location, other);
            }
        }
    }

    /// A pointer to numbers is converted to one to a struct. That is usually a view of them, but if
    /// they are a member of such a struct, it is the way back out.
    pub(super) fn view_as_struct(&mut self, location: &Location, record: RecordId) {
        let mut around = location.ancestors();
        if around.any(|it| matches!(it.step(), Step::Field(field) if field.record == record)) {
            self.demote(location, "a struct is found from the address of its member");
        } else {
            self.pass_on(location, Reliance::Struct(record));
        }
    }

    /// C often runs on from one member into the next, as in `length(&vector.x)`.
    pub(super) fn forbid_running_on(&mut self, argument: &Expr, value: &Value) {
        let unit = self.program.size_of(argument.ty.pointee_or_self());
        let bytes = match self.analysis.reach(argument) {
            None => return,
            Some(Reach::Pointees(count)) => count.saturating_mul(unit.into()),
            Some(Reach::Variable) => i128::MAX,
        };
        for member in value.targets().map(|it| it.location.run()) {
            if matches!(member.step(), Step::Field(_))
                && member.ty().is_number()
                && bytes > self.program.size_of(member.ty()).into()
            {
                self.demote(
                    member,
                    "a callee runs on from one of its members into the next",
                );
            }
        }
    }

    fn pass_on(&mut self, location: &Location, reliance: Reliance) {
        if let (Object::Root(index), None) = (location.object(), location.innermost_owned()) {
            self.summary.reliances.insert((index, reliance));
        }
    }

    /// Judges what a callee relies on, by where its roots lie here.
    pub(super) fn honour(&mut self, summary: &Summary, links: &[Link]) {
        for &(root, reliance) in &summary.reliances {
            let location = &links[root].caller;
            match reliance {
                Reliance::Root(other) => self.relate_lent(location, &links[other].caller),
                Reliance::Static(object) => self.relate_to_static(location, object),
                Reliance::Address => self.show_address(location),
                Reliance::Struct(record) => self.view_as_struct(location, record),
            }
        }
    }

    /// The callee names `object` itself, and may have been lent it too.
    fn relate_to_static(&mut self, location: &Location, object: Object) {
        // Rust may give a literal another address in each place that names it.
        let is_plain = matches!(object, Object::Global(_)) && location.run().parent().is_none();
        if location.object() == object && !is_plain {
            self.demote(
                location,
                "pointers into it are compared in another function",
            );
        }
        self.pass_on(location, Reliance::Static(object));
    }

    fn relate_lent(&mut self, left: &Location, right: &Location) {
        // Two parts of one array of structs are as far apart as Rust makes them.
        if left.run() == right.run() && left.run().is_in_element() {
            self.demote(left, "pointers into a field of its elements are compared");
        }
        self.relate(left, right);
    }
}
