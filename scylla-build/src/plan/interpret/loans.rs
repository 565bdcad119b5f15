//! Sorts the pointers that a call passes into roots that Rust can borrow at the same time.

use super::Premises;
use crate::analysis::{Analysis, Followed, Footprint, Uses};
use crate::minic::{Expr, ExprKind, FunctionId, LocalId, Program, Type};
use crate::plan::owners::is_byte;
use crate::plan::{
    Displacement, Loan, Location, Object, Shape, Slots, Step, Summary, Tag, Target, Value,
};

/// One root of the callee, and the pointers that share it.
pub struct Group {
    pub members: Vec<Member>,
    pub loan: Loan,
}

pub struct Member {
    pub source: Source,
    /// Which case of a choice it is.
    pub tag: Option<Tag>,
    pub target: Target,
    pub needs: Needs,
}

/// What the callee does with a pointer that decides which root it can have.
#[derive(Clone, Copy)]
pub struct Needs {
    /// Its offset has to keep counting from the start of its root.
    pub is_anchored: bool,
    pub is_compared: bool,
}

impl Needs {
    const IN_MEMORY: Needs = Needs {
        is_anchored: true,
        is_compared: false,
    };

    pub fn of(analysis: &Analysis, callee: FunctionId, position: usize) -> Needs {
        let parameter = LocalId(position as u32);
        let uses = analysis.local(callee, parameter);
        Needs {
            is_anchored: analysis.is_passed_on(callee, parameter)
                || uses.any(Uses::REWOUND | Uses::COMPARED | Uses::MIXED),
            is_compared: uses.any(Uses::COMPARED),
        }
    }
}

#[derive(Clone, PartialEq)]
pub enum Source {
    Argument(usize),
    Slot(Location),
}

/// The same memory, as the caller and the callee name it.
pub struct Link {
    pub caller: Location,
    pub callee: Location,
}

impl Link {
    /// The caller's boxes that the callee may free or move.
    pub fn replaced(&self, summary: &Summary) -> impl Iterator<Item = Location> {
        (summary.replaced.iter()).filter_map(|it| it.rebase(&self.callee, &self.caller))
    }
}

/// A group for each place that `value` may point at, other than statics, which the callee can name.
pub fn groups_of(source: &Source, value: &Value, needs: Needs) -> Vec<Group> {
    let mut groups = Vec::new();
    for (tag, case) in value.cases() {
        if let Value::At(target) = case
            && !matches!(
                target.location.object(),
                Object::Global(_) | Object::String(_)
            )
        {
            groups.push(Group::whole(Member {
                source: source.clone(),
                tag,
                target: target.clone(),
                needs,
            }));
        }
    }
    groups
}

impl Member {
    /// The outermost `Option` that may be `None` when the pointer is null. Those around a slot are
    /// left to whatever lends the slot.
    fn doubtful(&self) -> Option<&Location> {
        let holds_slot = |option: &Location| matches!(&self.source, Source::Slot(slot) if slot.is_within(option));
        let options = self
            .target
            .location
            .ancestors()
            .filter(|it| it.shape().optional && !holds_slot(it));
        options
            .last()
            .filter(|_| self.target.may_be_null() || self.tag.is_some())
    }

    /// The memory that has to be lent for the pointer to keep its offset and its nullness.
    fn whole(&self) -> &Location {
        // Where the pointer is null or points elsewhere, the enum may be another variant.
        let tagged = self.target.location.enclosing_enum().map(Location::whole);
        let tagged = tagged.filter(|_| self.target.may_be_null() || self.tag.is_some());
        self.doubtful()
            .or(tagged)
            .unwrap_or(self.target.location.whole())
    }
}

impl Group {
    fn whole(member: Member) -> Group {
        Group {
            loan: Loan::Whole(member.whole().clone()),
            members: vec![member],
        }
    }

    /// What the borrow checker takes to be borrowed.
    pub fn memory(&self) -> &Location {
        match &self.loan {
            Loan::Whole(memory) | Loan::Given(memory) => memory,
            _ => self.members[0].target.location.run(),
        }
    }

    pub fn is_anchored(&self) -> bool {
        self.members.iter().any(|member| member.needs.is_anchored)
    }

    fn is_compared(&self) -> bool {
        self.members.iter().any(|member| member.needs.is_compared)
    }

    pub fn shape(&self) -> Shape {
        let pointee = || self.members[0].target.location.ty().clone();
        let optional = self
            .members
            .iter()
            .any(|member| member.doubtful() == Some(self.memory()));
        match &self.loan {
            Loan::One(_) => Shape::new(pointee(), false, false),
            Loan::Alone(_) | Loan::Rest(_) => Shape::new(pointee(), true, false),
            Loan::Whole(memory) | Loan::Given(memory) => match memory.ty() {
                Type::Array(element, _)
                    if matches!(self.loan, Loan::Whole(_))
                        && self.members.iter().all(|it| it.target.location != *memory) =>
                {
                    Shape::new(Type::clone(element), true, optional)
                }
                ty => Shape::new(ty.clone(), false, optional),
            },
        }
    }

    pub fn link(&self, index: usize) -> Link {
        let root = Location::shaped(Object::Root(index), self.shape());
        let caller = match &self.loan {
            Loan::Whole(memory) | Loan::Given(memory) => memory
                .element()
                .filter(|_| root.shape().is_slice())
                .unwrap_or(memory.clone()),
            _ => self.members[0].target.location.clone(),
        };
        Link {
            caller,
            callee: root.start(),
        }
    }

    /// The member's pointer as the callee sees it.
    pub fn inside(&self, member: &Member, link: &Link) -> Value {
        let mut target = member.target.clone();
        match self.loan {
            Loan::Whole(_) | Loan::Given(_) if target.displacement == Displacement::START => {}
            Loan::Whole(_) | Loan::Given(_) => target = target.blurred(),
            _ => target.displacement = Displacement::START,
        }
        let mut value = Value::At(target).rebased(&link.caller, &link.callee);
        if let Value::At(target) = &mut value {
            target.absent &= target.location.innermost_optional().is_some();
        }
        value
    }
}

/// The first two groups, by index, for which `must_share` holds.
pub fn find_pair(
    groups: &[Group],
    must_share: &dyn Fn(usize, usize) -> bool,
) -> Option<(usize, usize)> {
    for second in 0..groups.len() {
        for first in 0..second {
            if must_share(first, second) {
                return Some((first, second));
            }
        }
    }
    None
}

/// `same` says that all their pointers are equal, so that none needs an offset.
pub fn join(groups: &mut Vec<Group>, (first, second): (usize, usize), same: bool) {
    let Group { members, loan } = groups.remove(second);
    let group = &mut groups[first];
    group.members.extend(members);
    if same {
        if let Loan::Rest(_) = loan {
            group.loan = loan;
        }
        return;
    }
    let mut memory = group.members[0].whole();
    for member in &group.members {
        memory = memory.common_ancestor(member.whole()).unwrap_or(memory);
    }
    group.loan = Loan::Whole(memory.clone());
}

/// The narrowest loan that serves an argument by itframe.
pub fn lend(
    premises: Premises,
    callee: FunctionId,
    index: usize,
    expr: &Expr,
    target: Target,
) -> Group {
    let parameter = &premises.program.function(callee).locals[index];
    let uses = premises.analysis.local(callee, LocalId(index as u32));
    let is_stored = premises
        .analysis
        .effects
        .is_stored(callee, LocalId(index as u32));
    let needs = Needs::of(premises.analysis, callee, index);
    let followed = premises.analysis.always_follows(callee, index);
    let target = if followed > Followed::Perhaps {
        target.not_null()
    } else {
        target
    };
    let followed = followed == Followed::Exactly;
    let location = &target.location;
    let as_array = match premises.program.function(callee).item.public {
        true => Uses::INDEXED,
        false => Uses::STRAYS,
    };
    let wants_slice = uses.any(as_array) || parameter.declared_as_array || is_byte(location.ty());
    let given = premises.key.box_at(&target).filter(|memory| {
        let kept = is_stored || uses.any(Uses::RESIZED);
        uses.any(Uses::FREED) && !target.marked && (kept || memory.parent().is_none())
    });
    // One past the end of an inner array looks like the start of the next.
    let unambiguous = location.run() == location.whole() || is_address_of_place(expr);
    let in_bounds = followed
        || matches!((target.displacement, location.level()), (Displacement::Exactly(at), Some(count)) if at < count);
    let loan = if let Some(memory) = given {
        Some(Loan::Given(memory))
    } else if target.may_be_null() || is_stored || uses.any(Uses::RETURNED) {
        None
    } else if location.level().is_none() {
        let alone = wants_slice && !premises.program.holds_pointer(location.ty());
        Some(if alone {
            Loan::Alone(index)
        } else {
            Loan::One(index)
        })
    } else if needs.is_anchored && target.displacement != Displacement::START
        || target.displacement == Displacement::Any && !followed
        || !unambiguous
    {
        None
    } else if in_bounds && !wants_slice && parameter.ty.pointee() == Some(location.ty()) {
        Some(Loan::One(index))
    } else {
        Some(Loan::Rest(index))
    };
    let member = Member {
        source: Source::Argument(index),
        tag: None,
        target,
        needs,
    };
    match loan {
        Some(loan) => Group {
            members: vec![member],
            loan,
        },
        None => Group::whole(member),
    }
}

/// Adds the roots that the callee reaches through pointers in memory, and joins the groups
/// that it could tell apart from one shared root. Gives the slots that it has to be told of.
pub fn close(
    program: &Program,
    slots: &Slots,
    groups: &mut Vec<Group>,
    footprint: &Footprint,
    required: &Slots,
) -> Slots {
    let mut told = Slots::default();
    let mut pending = required.clone();
    loop {
        for (slot, value) in std::mem::take(&mut pending.0) {
            let source = Source::Slot(slot.clone());
            let has_it = |group: &Group| group.members.iter().any(|it| it.source == source);
            if !groups.iter().any(has_it) {
                let mut new = groups_of(&source, &value, Needs::IN_MEMORY);
                // What is on its way into the call needs no loan.
                new.retain(|group| !matches!(group.memory().object(), Object::Argument(_)));
                groups.append(&mut new);
            }
            told.0.insert(slot, value);
        }
        while let Some(pair) = sharing(program, groups) {
            join(groups, pair, false);
        }
        for (slot, value) in &slots.0 {
            if !told.0.contains_key(slot)
                && groups.iter().any(|group| reaches(group, slot, footprint))
            {
                pending.0.insert(slot.clone(), value.clone());
            }
        }
        if pending.0.is_empty() {
            return told;
        }
    }
}

fn sharing(program: &Program, groups: &[Group]) -> Option<(usize, usize)> {
    let related = |one: &Group, other: &Group| {
        let (mine, theirs) = (one.memory(), other.memory());
        if !mine.overlaps(theirs) {
            return mine.top() == theirs.top() && one.is_compared() && other.is_compared();
        }
        one.is_anchored() && other.is_anchored()
            || [one, other].iter().any(|group| {
                matches!(group.loan, Loan::Given(_)) || program.holds_pointer(group.memory().ty())
            })
    };
    find_pair(groups, &|first, second| {
        related(&groups[first], &groups[second])
    })
}

/// Whether the callee can read or change `slot` through this group.
fn reaches(group: &Group, slot: &Location, footprint: &Footprint) -> bool {
    if !slot.is_within(group.memory()) {
        return false;
    }
    matches!(group.loan, Loan::Given(_))
        || matches!(slot.run().step(), Step::Field(field) if footprint.mentioned.contains(&field))
        || group
            .members
            .iter()
            .any(|it| it.target.location.run() == slot.run())
        || !matches!(slot.run().step(), Step::Field(_))
}

pub fn is_address_of_place(pointer: &Expr) -> bool {
    match &pointer.kind {
        ExprKind::Cast(inner) | ExprKind::Offset(inner, ..) => is_address_of_place(inner),
        kind => matches!(kind, ExprKind::AddressOf(_)),
    }
}
