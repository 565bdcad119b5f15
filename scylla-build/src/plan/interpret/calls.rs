//! Picks the variant for a call.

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
        let own = self.pointed_at.len();
        let mut arguments = self.arguments(*callee, operands);
        let footprint = self.analysis.footprint(*callee);
        let wanted = self.wanted(*callee, destination);
        loop {
            let told = self.close(&mut arguments.groups, footprint, &arguments.moving);
            let groups = &arguments.groups;
            let mut links = Vec::new();
            for (index, group) in groups.iter().enumerate() {
                let link = group.link(index);
                if link.caller.levels() > 0 {
                    self.forbid_owners(&link.caller, *callee);
                }
                links.push(link);
            }
            let key = self.key_for(*callee, &arguments, &told, &links, wanted.clone());
            if links.len() > MOST_ROOTS || !self.planner.has_room_for(&key) {
                for link in &links {
                    self.demote(
                        &link.caller,
                        "a function is called in too many different ways",
                    );
                }
                return Value::Counted;
            }
            let variant = self.planner.variant(key, Some(self.id));
            let summary = self.planner.variants[variant.0].summary.clone();
            if let Some(pair) = self.find_clash(expr, groups, &summary.written) {
                let same = self.are_related(expr, &groups[pair.0], &groups[pair.1], Relation::Same);
                loans::join(&mut arguments.groups, pair, same);
                continue;
            }
            if !summary.demands.is_empty() {
                self.meet(&summary, &links);
                return Value::Counted;
            }
            let untold = self.untold(&summary, &links, &told);
            if !untold.0.is_empty() {
                arguments.moving.0.extend(untold.0);
                continue;
            }
            let loans: Vec<_> = groups.iter().map(|group| group.loan.clone()).collect();
            let splits = self.splits(expr, groups, &summary.written);
            let plan = CallPlan {
                span: expr.span,
                variant,
                loans,
                splits,
            };
            self.facts.calls.set(expr, plan);
            self.honour(&summary, &links);
            self.forbid_moves_by_call(&summary, groups, &links, own);
            self.apply_effects(&summary, groups, &links);
            return self.come_back(&summary, links, &told, destination);
        }
    }

    /// Two groups that Rust cannot borrow at once.
    fn find_clash(
        &self,
        call: &Expr,
        groups: &[Group],
        written: &BTreeSet<usize>,
    ) -> Option<(usize, usize)> {
        let is_before = |one, other| self.are_related(call, one, other, Relation::Before);
        loans::find_pair(groups, &|first, second| {
            let (one, other) = (&groups[first], &groups[second]);
            (written.contains(&first) || written.contains(&second))
                && (one.memory().overlaps(other.memory())
                    && !is_before(one, other)
                    && !is_before(other, one)
                    || one.memory().shares_enum_with(other.memory()))
        })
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
                let value = self.pointer(operand);
                self.forbid_running_on(operand, &value);
                pointer = Some(value);
            } else if self.program.holds_pointer(&operand.ty) {
                let composite = self.composite(operand, index, &Form::Counted);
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
                    .append(&mut loans::groups_of(&source, choice, uses));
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
        let mut targets = Vec::new();
        for value in arguments.pointers.iter().flatten() {
            targets.extend(value.targets());
        }
        for value in arguments.moving.0.values() {
            targets.extend(value.targets());
        }
        for target in targets {
            for memory in target.location.ancestors() {
                if memory.step() == Step::Owned
                    && let Some(owner) = memory.parent()
                    && self.state.slots.get(owner) == Value::Lost
                {
                    self.make_counted(owner, "it is passed both by value and by pointer");
                }
            }
        }
    }

    /// The callee may see one element, but the caller could not name what it leaves there.
    fn forbid_owners(&mut self, element: &Location, callee: FunctionId) {
        let reason = self.reason("it owns memory from inside an array");
        for field in pointer_fields(self.program, element.ty()) {
            if self.planner.forms.field(field).is_owner()
                && self.analysis.footprint(callee).mentioned.contains(&field)
            {
                self.planner.forms.make_counted(field, reason);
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
                || self.locals.slot(local) == Form::Counted
                || self.locals.is_counted(Object::Block(local)) =>
            {
                Wanted::Counted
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
            arguments: arguments.pointers.clone(),
            wanted,
            ..Key::new(callee)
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
        for link in links {
            for replaced in &summary.replaced {
                if let Some(memory) = replaced.rebase(&link.callee, &link.caller) {
                    untold.0.extend(self.state.slots.within(&memory));
                }
            }
        }
        untold.0.retain(|slot, _| !told.0.contains_key(slot));
        untold
    }

    /// Changes what the caller passes to the forms that the callee demands.
    fn meet(&mut self, summary: &Summary, links: &[Link]) {
        let span = self.span;
        for (&(root, demand), reason) in &summary.demands {
            self.span = reason.span;
            match demand {
                Demand::Counted => self.demote(&links[root].caller, reason.text),
                Demand::CountedContent => {
                    self.make_counted(&links[root].caller.innermost(), reason.text)
                }
            }
        }
        self.span = span;
    }
}
