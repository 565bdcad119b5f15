//! Picks the variant for a call, and applies its summary.

use super::composites::rebased;
use super::loans::{self, Group, Link, Source};
use super::*;
use crate::analysis::{Relation, Uses, pointer_fields};

/// A callee that reaches more separate objects than this is given counted pointers instead.
const MOST_ROOTS: usize = 32;

/// A call's arguments, as the caller sees them.
struct Arguments {
    pointers: Vec<Option<Value>>,
    /// The pointers inside structs that are passed by value, and inside boxes that the callee moves.
    moving: Slots,
    groups: Vec<Group>,
}

impl<'a> Interpreter<'_, 'a> {
    /// `destination` is the local that receives a result with pointers.
    pub(super) fn call(&mut self, expr: &'a Expr, destination: Option<LocalId>) -> Value {
        let ExprKind::Call(callee, operands) = &expr.kind else {
            return Value::Null;
        };
        let mut arguments = self.arguments(*callee, operands);
        let footprint = self.analysis.footprint(*callee);
        let wanted = self.wanted(*callee, destination);
        loop {
            let told = self.close(&mut arguments.groups, footprint, &arguments.moving);
            let groups = &arguments.groups;
            let links: Vec<Link> = groups
                .iter()
                .enumerate()
                .map(|(index, it)| it.link(index))
                .collect();
            for link in links.iter().filter(|link| link.caller.levels() > 0) {
                self.forbid_owners(&link.caller, *callee);
            }
            let key = self.key_for(*callee, &arguments, &told, &links, wanted.clone());
            if links.len() > MOST_ROOTS || !self.planner.has_room_for(&key) {
                for link in &links {
                    self.demote(
                        &link.caller,
                        "a function is called in too many different ways",
                    );
                }
                return Value::Dynamic;
            }
            let variant = self.planner.variant(key, Some(self.id));
            let summary = self.planner.variants[variant.0].summary.clone();
            let clash = loans::find_pair(groups, |first, second| {
                (summary.written.contains(&first) || summary.written.contains(&second))
                    && (groups[first].memory().overlaps(groups[second].memory())
                        && !self.are_related(
                            expr,
                            &groups[first],
                            &groups[second],
                            Relation::Before,
                        )
                        && !self.are_related(
                            expr,
                            &groups[second],
                            &groups[first],
                            Relation::Before,
                        )
                        || (groups[first].memory()).shares_enum_with(groups[second].memory()))
            });
            if let Some(pair) = clash {
                let same = self.are_related(expr, &groups[pair.0], &groups[pair.1], Relation::Same);
                loans::join(&mut arguments.groups, pair, same);
                continue;
            }
            if !summary.demands.is_empty() {
                self.meet(&summary, &links);
                return Value::Dynamic;
            }
            let untold = self.untold(&summary, &links, &told);
            if !untold.0.is_empty() {
                arguments.moving.0.extend(untold.0);
                continue;
            }
            let loans = groups.iter().map(|group| group.loan.clone()).collect();
            let splits = self.splits(expr, groups, &summary.written);
            self.facts.calls.set(
                expr,
                CallPlan {
                    span: expr.span,
                    variant,
                    loans,
                    splits,
                },
            );
            self.apply_effects(&summary, groups, &links);
            let Some(exit) = summary.exit else {
                self.reached = false;
                return Value::Null;
            };
            let changed = links
                .into_iter()
                .enumerate()
                .map(|(index, link)| (link, summary.written.contains(&index)));
            return self.come_back(exit, changed.collect(), &told, destination);
        }
    }

    fn arguments(&mut self, callee: FunctionId, operands: &'a [Expr]) -> Arguments {
        let mut arguments = Arguments {
            pointers: Vec::new(),
            moving: Slots::default(),
            groups: Vec::new(),
        };
        for (index, operand) in operands.iter().enumerate() {
            let mut pointer = None;
            if operand.ty.is_pointer() {
                pointer = Some(self.pointer(operand));
            } else if self.program.holds_pointer(&operand.ty) {
                let composite = self.composite(operand, index, &Form::Dynamic);
                for (slot, value) in composite.settled(&composite.at) {
                    if self.can_hold(&slot, &value) {
                        arguments.moving.set(slot, value);
                    }
                }
            } else {
                self.evaluate(operand);
            }
            if let Some(Value::At(target)) = &pointer {
                arguments
                    .groups
                    .push(self.lend(callee, index, operand, target.clone()));
            }
            if let Some(choice @ Value::Either(_)) = &pointer {
                let uses = self.analysis.local(callee, LocalId(index as u32)) | Uses::MIXED;
                let source = Source::Argument(index);
                arguments
                    .groups
                    .extend(loans::members(&source, choice, uses).map(Group::whole));
            }
            arguments.pointers.push(pointer);
        }
        self.forbid_moves_under_loans(operands, &arguments);
        arguments
    }

    /// A struct passed by value takes its boxes along, so nothing else passed may point into them.
    fn forbid_moves_under_loans(&mut self, operands: &[Expr], arguments: &Arguments) {
        if !operands
            .iter()
            .any(|it| self.planner.forms.has_owners(self.program, &it.ty))
        {
            return;
        }
        let moving = arguments.moving.0.values();
        for target in arguments
            .pointers
            .iter()
            .flatten()
            .chain(moving)
            .flat_map(Value::targets)
        {
            let owners = target
                .location
                .ancestors()
                .filter(|it| it.step() == Step::Owned);
            for owner in owners.filter_map(Location::parent) {
                if self.state.slots.get(owner) == Value::Lost {
                    self.make_dynamic(owner, "it is passed both by value and by pointer");
                }
            }
        }
    }

    /// The callee may see one element, but the caller could not name what it leaves there.
    fn forbid_owners(&mut self, element: &Location, callee: FunctionId) {
        let reason = Reason {
            span: self.span,
            text: "it owns memory from inside an array",
        };
        for field in pointer_fields(self.program, element.ty()) {
            if self.planner.forms.field(field).is_owner()
                && self.analysis.footprint(callee).mentioned.contains(&field)
            {
                self.planner.forms.make_dynamic(field, reason);
            }
        }
    }

    fn wanted(&self, callee: FunctionId, destination: Option<LocalId>) -> Wanted {
        let (Some(local), Some(pointee)) =
            (destination, self.program.function(callee).result.pointee())
        else {
            return Wanted::Anything;
        };
        match self.block_shape(local) {
            _ if !self.analysis.footprint(callee).allocates => Wanted::Anything,
            Some(shape) if *pointee == Type::Void => Wanted::Shaped(shape),
            None if *pointee == Type::Void
                || self.locals.slot(local) == Form::Dynamic
                || self.locals.is_counted(Object::Block(local)) =>
            {
                Wanted::Dynamic
            }
            _ => Wanted::Anything,
        }
    }

    fn key_for(
        &mut self,
        callee: FunctionId,
        arguments: &Arguments,
        told: &Slots,
        links: &[Link],
        wanted: Wanted,
    ) -> Key {
        let mut key = Key {
            function: callee,
            roots: Vec::new(),
            arguments: arguments.pointers.clone(),
            slots: Slots::default(),
            wanted,
        };
        let mut values = told.clone();
        for (group, link) in arguments.groups.iter().zip(links) {
            self.touch(&link.caller);
            key.roots.push(Root {
                shape: group.shape(),
                content: match link.caller.ty().innermost().is_pointer() {
                    true => self.form(&link.caller.innermost()),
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

    /// The slots that the callee was not told of, inside boxes that it may move.
    fn untold(&self, summary: &Summary, links: &[Link], told: &Slots) -> Slots {
        let mut untold = Slots::default();
        for (link, replaced) in links
            .iter()
            .flat_map(|link| summary.replaced.iter().map(move |it| (link, it)))
        {
            if let Some(memory) = replaced.rebase(&link.callee, &link.caller) {
                let inside = self
                    .state
                    .slots
                    .0
                    .iter()
                    .filter(|(slot, _)| slot.is_within(&memory));
                let missed = inside.filter(|(slot, _)| !told.0.contains_key(slot));
                untold
                    .0
                    .extend(missed.map(|(slot, value)| (slot.clone(), value.clone())));
            }
        }
        untold
    }

    fn meet(&mut self, summary: &Summary, links: &[Link]) {
        let span = self.span;
        for (&(root, demand), reason) in &summary.demands {
            self.span = reason.span;
            match demand {
                Demand::Counted => self.demote(&links[root].caller, reason.text),
                Demand::DynamicContent => {
                    self.make_dynamic(&links[root].caller.innermost(), reason.text)
                }
            }
        }
        self.span = span;
    }

    fn apply_effects(&mut self, summary: &Summary, groups: &[Group], links: &[Link]) {
        for (index, (group, link)) in groups.iter().zip(links).enumerate() {
            if let Loan::Given(memory) = &group.loan {
                self.give_up(memory);
            } else if summary.written.contains(&index) {
                self.write(&link.caller);
            }
            for replaced in &summary.replaced {
                if let Some(memory) = replaced.rebase(&link.callee, &link.caller) {
                    self.note_replaced(&memory);
                    self.state.lose_pointers_into(&memory);
                }
            }
        }
    }

    /// Takes over the pointers that the callee left behind. Each link says if its root was written.
    fn come_back(
        &mut self,
        exit: Exit,
        links: Vec<(Link, bool)>,
        told: &Slots,
        destination: Option<LocalId>,
    ) -> Value {
        let mut result = exit.result.clone();
        let home = exit
            .fresh()
            .zip(destination)
            .map(|(shape, local)| Location::shaped(Object::Block(local), shape));
        let mut links = links;
        // What is returned may hold pointers into the memory that it replaces.
        let aside = home
            .as_ref()
            .map(|home| Location::shaped(Object::Result, home.shape().clone()));
        if let (Some(aside), Value::At(target)) = (&aside, &mut result) {
            let callee = target.location.top().clone();
            links.push((
                Link {
                    caller: aside.clone(),
                    callee,
                },
                true,
            ));
            target.absent = std::mem::take(&mut target.marked);
        }
        let outside = |location: &Location| {
            let in_root = links
                .iter()
                .find_map(|(link, _)| location.rebase(&link.callee, &link.caller));
            in_root.unwrap_or_else(|| location.clone())
        };
        let outside_value = |mut value: Value| {
            if destination.is_none()
                && value
                    .targets()
                    .any(|it| it.location.object() == Object::Result)
            {
                return Value::Lost;
            }
            for target in value.targets_mut() {
                target.location = outside(&target.location);
            }
            value
        };
        for (link, _) in links.iter().filter(|(_, written)| *written) {
            let entered = told
                .0
                .keys()
                .filter_map(|slot| slot.rebase(&link.caller, &link.callee));
            let left = exit
                .slots
                .0
                .keys()
                .filter(|slot| slot.is_within(&link.callee))
                .cloned();
            for slot in entered.chain(left) {
                self.state
                    .slots
                    .update(outside(&slot), outside_value(exit.slots.get(&slot)));
            }
        }
        if home.is_none() && destination.is_some() {
            for (slot, value) in exit
                .slots
                .0
                .iter()
                .filter(|(slot, _)| slot.object() == Object::Result)
            {
                self.state
                    .slots
                    .set(slot.clone(), outside_value(value.clone()));
            }
        }
        let result = outside_value(result);
        let (Some(home), Some(aside)) = (home, aside) else {
            return result;
        };
        self.vacate(&home);
        self.state.relocate(&aside, &home, true);
        self.state.filled.insert(home.clone());
        rebased(result, &aside, &home)
    }
}
