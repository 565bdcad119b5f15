//! Calls: of a variant, which is picked here, of the operations on memory, and of untranslated code.

use super::Interpreter;
use crate::analysis::{Footprint, Relation, pointer_fields};
use crate::minic::*;
use crate::plan::interpret::external::{self, Operand};
use crate::plan::interpret::keys::{Arguments, key_for};
use crate::plan::interpret::loans::{self, Group, Link, Needs, Source};
use crate::plan::interpret::{Premises, bulk, layout, splits};
use crate::plan::{CallPlan, Form, Object, Reason, Slots, Step, Summary, Value, Wanted};

/// A callee that reaches more separate objects than this is given heap pointers instead.
const MOST_ROOTS: usize = 32;

impl Interpreter<'_> {
    /// `destination` is the local that receives a result with pointers.
    pub fn call(&mut self, expr: &Expr, destination: Option<LocalId>) -> Value {
        let ExprKind::Call(callee, operands) = &expr.kind else {
            return Value::Null;
        };
        let Premises {
            program, analysis, ..
        } = self.premises;
        let earlier = self.pointed_at.len();
        let mut arguments = self.arguments(*callee, operands);
        let footprint = analysis.footprint(*callee);
        let wanted = self.wanted(*callee, destination);
        loop {
            let slots = &self.store.state.slots;
            let told = loans::close(
                program,
                slots,
                &mut arguments.groups,
                footprint,
                &arguments.moving,
            );
            let groups = &arguments.groups;
            let links = self.links(groups, footprint);
            let demoter = &mut self.store.demoter;
            let key = key_for(demoter, *callee, &arguments, &told, &links, wanted.clone());
            if links.len() > MOST_ROOTS || !self.variants.has_room_for(&key) {
                demoter.make_provisional();
                for link in &links {
                    demoter.demote_memory(&link.caller, Reason::TooManyVariants);
                }
                return Value::InHeap;
            }
            let variant = (self.variants).plan(program, analysis, demoter.unwatched_forms(), key);
            self.variants.note_call(self.id, variant);
            let summary = self.variants.get(variant).summary.clone();
            if let Some(pair) = splits::find_clash(analysis, expr, groups, &summary.written) {
                let (one, other) = (&groups[pair.0], &groups[pair.1]);
                let same = splits::are_related(analysis, expr, one, other, Relation::Same);
                loans::join(&mut arguments.groups, pair, same);
                continue;
            }
            if !summary.demands.is_empty() {
                for (&(root, demand), &cause) in &summary.demands {
                    demoter.meet(demand, cause, &links[root].caller);
                }
                return Value::InHeap;
            }
            let untold = untold(&self.store.state.slots, &summary, &links, &told);
            if !untold.0.is_empty() {
                arguments.moving.0.extend(untold.0);
                continue;
            }
            let plan = CallPlan {
                span: expr.span,
                variant,
                loans: groups.iter().map(|group| group.loan.clone()).collect(),
                splits: splits::splits(analysis, expr, groups, &summary.written),
            };
            self.facts.calls.set(expr, plan);
            layout::honour(&mut self.store.demoter, &mut self.shown, &summary, &links);
            (self.store).apply_effects(&summary, groups, &links, &self.pointed_at[..earlier]);
            return self.store.come_back(&summary, links, &told, destination);
        }
    }

    fn links(&mut self, groups: &[Group], footprint: &Footprint) -> Vec<Link> {
        let mut links = Vec::new();
        for (index, group) in groups.iter().enumerate() {
            let link = group.link(index);
            self.store.touch(&link.caller);
            // The callee may see one element, but the caller could not name what it leaves there.
            if link.caller.levels() > 0 {
                let demoter = &mut self.store.demoter;
                for field in pointer_fields(self.premises.program, link.caller.ty()) {
                    if footprint.mentioned.contains(&field) && demoter.field_form(field).is_owner()
                    {
                        demoter.demote_field(field, Reason::OwnerInArray);
                    }
                }
            }
            links.push(link);
        }
        links
    }

    fn arguments(&mut self, callee: FunctionId, operands: &[Expr]) -> Arguments {
        let mut arguments = Arguments::default();
        for (index, operand) in operands.iter().enumerate() {
            let mut pointer = None;
            if operand.ty.is_pointer() {
                let value = self.pointer(operand);
                layout::forbid_running_on(&mut self.store.demoter, operand, &value);
                pointer = Some(value);
            } else if self.premises.program.holds_pointer(&operand.ty) {
                let composite = self.composite(operand, index, &Form::InHeap);
                for (slot, value) in composite.settled(&composite.at) {
                    if self.store.can_hold(&slot, &value) {
                        arguments.moving.set(slot, value);
                    }
                }
            } else {
                self.evaluate(operand);
            }
            if let Some(Value::At(target)) = &pointer {
                arguments.groups.push(loans::lend(
                    self.premises,
                    callee,
                    index,
                    operand,
                    target.clone(),
                ));
            }
            if let Some(choice @ Value::Either(_)) = &pointer {
                let needs = Needs {
                    is_anchored: true,
                    ..Needs::of(self.premises.analysis, callee, index)
                };
                let source = Source::Argument(index);
                arguments
                    .groups
                    .append(&mut loans::groups_of(&source, choice, needs));
            }
            arguments.pointers.push(pointer);
        }
        self.forbid_moves_under_loans(operands, &arguments);
        arguments
    }

    /// A struct passed by value takes its boxes along, so nothing else passed may point into them.
    fn forbid_moves_under_loans(&mut self, operands: &[Expr], arguments: &Arguments) {
        let mut fields = operands
            .iter()
            .flat_map(|it| pointer_fields(self.premises.program, &it.ty));
        if !fields.any(|it| self.store.demoter.field_form(it).is_owner()) {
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
                    && self.store.state.slots.get(owner) == Value::Lost
                {
                    self.store
                        .demoter
                        .demote_slot(owner, Reason::PassedBothWays);
                }
            }
        }
    }

    fn wanted(&mut self, callee: FunctionId, destination: Option<LocalId>) -> Wanted {
        let (Some(local), Some(pointee)) = (
            destination,
            self.premises.program.function(callee).result.pointee(),
        ) else {
            return Wanted::Anything;
        };
        match self.store.block_shape(local) {
            _ if !self.premises.analysis.footprint(callee).allocates => Wanted::Anything,
            Some(shape) if *pointee == Type::Void => Wanted::Shaped(shape),
            None if *pointee == Type::Void
                || self.store.demoter.variable_form(local) == Form::InHeap
                || self.store.demoter.is_in_heap(Object::Block(local)) =>
            {
                Wanted::InHeap
            }
            _ => Wanted::Anything,
        }
    }

    /// `malloc` or `realloc`, whose result goes to `local`.
    pub fn allocate(&mut self, local: LocalId, op: MemoryOp, arguments: &[Expr]) -> Value {
        let mut old = Value::Null;
        for argument in arguments {
            match argument.ty.is_pointer() {
                true => old = self.pointer(argument),
                false => self.evaluate(argument),
            }
        }
        let may_fail = op.may_give_null();
        let before = self
            .store
            .snapshot()
            .filter(|_| may_fail && old.target().is_some());
        let new = self.store.allocate(local, old, may_fail);
        if let (Some(mut before), Value::At(_)) = (before, &new) {
            before.locals.insert(local, Value::Null);
            self.failed_resize = Some((local, before));
        }
        new
    }

    /// Any other operation on memory.
    pub fn memory(&mut self, op: MemoryOp, arguments: &[Expr]) {
        if let MemoryOp::External(index) = op {
            return self.external(
                &self.premises.program.externals.operations[index],
                arguments,
            );
        }
        let mut pointers = Vec::new();
        for argument in arguments {
            match argument.ty.is_pointer() {
                true => pointers.push(self.pointer(argument.without_void_casts())),
                false => self.evaluate(argument),
            }
        }
        match op {
            MemoryOp::Copy | MemoryOp::Fill | MemoryOp::Compare => {
                for location in bulk::check(&mut self.store.demoter, op, &pointers, arguments) {
                    self.store.write(&location);
                }
            }
            MemoryOp::Observe => {}
            _ => pointers.iter().for_each(|it| self.store.free(it)),
        }
    }

    fn external(&mut self, external: &External, arguments: &[Expr]) {
        let mut operands = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            let Some(access) = external.access(index) else {
                self.evaluate(argument);
                continue;
            };
            let ty = &argument.ty;
            match self.pointer(argument) {
                Value::At(target) => operands.push(Operand { ty, access, target }),
                other => (self.store.demoter).demote_targets(&other, Reason::ChoiceForUntranslated),
            }
        }
        let handed_over = external::check(&mut self.store.demoter, external, &operands);
        for Operand { access, target, .. } in handed_over.iter().filter(|it| it.access.written) {
            self.store.write(&target.location);
            for &owned in &access.owned {
                (self.store).refill(&target.location.field(owned.into(), self.premises.program));
            }
        }
    }
}

/// The slots that the callee was not told of, inside boxes that it may move.
fn untold(slots: &Slots, summary: &Summary, links: &[Link], told: &Slots) -> Slots {
    let mut untold = Slots::default();
    for memory in links.iter().flat_map(|link| link.replaced(summary)) {
        untold.0.extend(slots.within(&memory));
    }
    untold.0.retain(|slot, _| !told.0.contains_key(slot));
    untold
}
