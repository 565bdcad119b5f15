//! Follows the tests of tags through each function, by abstract interpretation, and notes what is
//! known at each use of a payload.

use std::collections::BTreeMap;

use super::access::{Access, Aliasing, Callees, retagged};
use super::tag_set::TagSet;
use super::{Enums, UseKind, ancestors};
use crate::analysis::Effects;
use crate::minic::*;
use crate::source::Span;

const OUTLIVES: &str = "a pointer into its payload may outlive its tag";

pub fn check(program: &mut Program, enums: &mut Enums, callees: &Callees) {
    let mut pointers = Vec::new();
    for id in program.function_ids() {
        let function = program.function(id);
        let aliasing = Aliasing::of(function);
        let mut own = callees.function(id).clone();
        walk_statements(&function.body, &mut |stmt| {
            if let StmtKind::Assign(place, _) = &stmt.kind
                && !aliasing.is_private(place)
            {
                own.retags.extend(retagged(program, enums, place));
            }
        });
        let known = Some(KnownTags::default());
        let breaks = BTreeMap::new();
        Guards {
            program,
            enums,
            callees,
            aliasing,
            function: id,
            own,
            known,
            breaks,
            pointers: &mut pointers,
        }
        .block(&function.body);
    }
    // It analyses the whole program, and few programs need it.
    if !pointers.is_empty() {
        let effects = Effects::of(program);
        for PayloadPointer { id, user, span } in pointers {
            if effects.lets_any_pointer_escape(user) {
                enums.misuse(id, span, OUTLIVES);
            }
        }
    }
}

/// A pointer into a payload, which is harmless unless it escapes from the function that uses it.
struct PayloadPointer {
    id: RecordId,
    user: FunctionId,
    span: Span,
}

/// What the tags of some enums are. Any other can have any tag.
#[derive(Clone, Default)]
struct KnownTags<'a>(Vec<(&'a Place, TagSet)>);

impl<'a> KnownTags<'a> {
    fn get(&self, place: &Place) -> TagSet {
        let found = self.0.iter().find(|(it, _)| same_place(it, place));
        found.map_or(TagSet::ANY, |(_, tags)| tags.clone())
    }

    fn set(&mut self, place: &'a Place, tags: TagSet) {
        self.0.retain(|(it, _)| !same_place(it, place));
        if !place.contains_call() && tags != TagSet::ANY {
            self.0.push((place, tags));
        }
    }
}

/// `None` is for code that is never reached.
type State<'a> = Option<KnownTags<'a>>;

fn either<'a>(one: State<'a>, other: State<'a>) -> State<'a> {
    let (Some(one), Some(other)) = (&one, &other) else {
        return one.or(other);
    };
    let mut joined = Vec::new();
    for (place, tags) in &one.0 {
        let tags = tags.or(&other.get(place));
        if tags != TagSet::ANY {
            joined.push((*place, tags));
        }
    }
    Some(KnownTags(joined))
}

struct Guards<'a, 'e> {
    program: &'a Program,
    enums: &'e mut Enums,
    callees: &'a Callees,
    aliasing: Aliasing,
    function: FunctionId,
    /// Of this function, including what it does to its own variables.
    own: Access,
    known: State<'a>,
    breaks: BTreeMap<Label, State<'a>>,
    pointers: &'e mut Vec<PayloadPointer>,
}

impl<'a> Guards<'a, '_> {
    fn block(&mut self, block: &'a [Stmt]) {
        block.iter().for_each(|stmt| self.statement(stmt));
    }

    fn statement(&mut self, stmt: &'a Stmt) {
        match &stmt.kind {
            StmtKind::Assign(place, value) => self.assign(place, value),
            StmtKind::If(condition, then, otherwise) => {
                let if_false = self.test(condition);
                self.block(then);
                let after_then = std::mem::replace(&mut self.known, if_false);
                self.block(otherwise);
                self.arrive(after_then);
            }
            StmtKind::Match {
                value,
                arms,
                default,
            } => self.select(value, arms, default),
            StmtKind::Loop(label, kind, body) => {
                walk_statements(std::slice::from_ref(stmt), &mut |inner| {
                    inner.expressions(&mut |value| self.forget_for_calls(value));
                    if let StmtKind::Assign(place, _) = &inner.kind {
                        self.forget_for_store(place);
                    }
                });
                let finished = match kind {
                    LoopKind::Forever => None,
                    LoopKind::While(condition) => self.test(condition),
                    LoopKind::Range(_) => unreachable!("counted loops are recognised later"),
                };
                self.block(body);
                self.known = either(finished, self.breaks.remove(label).flatten());
            }
            StmtKind::Labelled(label, body) => {
                self.block(body);
                let broken = self.breaks.remove(label).flatten();
                self.arrive(broken);
            }
            StmtKind::Break(label) => {
                let earlier = self.breaks.remove(label).flatten();
                self.breaks
                    .insert(*label, either(earlier, self.known.take()));
            }
            StmtKind::Continue(_) | StmtKind::Return(_) | StmtKind::Stop(_) => {
                stmt.expressions(&mut |value| self.expression(value, None));
                self.known = None;
            }
            _ => stmt.expressions(&mut |value| self.expression(value, None)),
        }
    }

    fn arrive(&mut self, other: State<'a>) {
        self.known = either(self.known.take(), other);
    }

    fn select(&mut self, value: &'a Expr, arms: &'a [Arm], default: &'a Block) {
        self.expression(value, None);
        let mut after = None;
        for arm in arms {
            let mut entry = None;
            for case in &arm.cases {
                let unequal = match case.high {
                    None => self.compare(value, &case.low),
                    Some(_) => self.known.clone(),
                };
                entry = either(entry, std::mem::replace(&mut self.known, unequal));
            }
            let rest = std::mem::replace(&mut self.known, entry);
            self.block(&arm.body);
            after = either(after, std::mem::replace(&mut self.known, rest));
        }
        self.block(default);
        self.arrive(after);
    }

    /// Goes on where `condition` holds, and gives the state where it does not.
    fn test(&mut self, condition: &'a Expr) -> State<'a> {
        match &condition.kind {
            ExprKind::Unary(UnaryOp::Not, operand) => {
                let if_false = self.test(operand);
                std::mem::replace(&mut self.known, if_false)
            }
            ExprKind::Logical(LogicalOp::And, left, right) => {
                let left_false = self.test(left);
                either(left_false, self.test(right))
            }
            ExprKind::Logical(LogicalOp::Or, left, right) => {
                let left_false = self.test(left);
                let left_true = std::mem::replace(&mut self.known, left_false);
                let both_false = self.test(right);
                self.arrive(left_true);
                both_false
            }
            ExprKind::Compare(op @ (CompareOp::Equal | CompareOp::NotEqual), left, right) => {
                self.expression(condition, None);
                let unequal = match constant_value(self.program, left) {
                    Some(_) => self.compare(right, left),
                    None => self.compare(left, right),
                };
                match op {
                    CompareOp::Equal => unequal,
                    _ => std::mem::replace(&mut self.known, unequal),
                }
            }
            _ => {
                self.expression(condition, None);
                self.known.clone()
            }
        }
    }

    /// Goes on where the two are equal, and gives the state where they are not.
    fn compare(&mut self, value: &'a Expr, constant: &Expr) -> State<'a> {
        let mut unequal = self.known.clone();
        if let Some(tag) = constant_value(self.program, constant)
            && let Some(whole) = self.program.tag_tested(value, tag)
            && let Some(id) = self.enums.of(&whole.ty)
        {
            self.enums.mention(self.program, id, constant, tag);
            let sides = [
                (&mut self.known, TagSet::only(tag)),
                (&mut unequal, TagSet::only(tag).complement()),
            ];
            for (state, tags) in sides {
                if let Some(known) = state {
                    known.set(whole, known.get(whole).and(&tags));
                }
            }
        }
        unequal
    }

    fn tags(&self, place: &Place) -> TagSet {
        let unreachable = TagSet::ANY.complement();
        self.known
            .as_ref()
            .map_or(unreachable, |known| known.get(place))
    }

    fn assign(&mut self, place: &'a Place, value: &'a Expr) {
        self.expression(value, None);
        place.operands(&mut |operand| self.expression(operand, None));
        self.access(place);
        let stored = match (self.enums.field(place), &value.kind) {
            (Some((id, whole, TAG_FIELD)), _) => {
                let Some(tag) = self.enums.store(self.program, id, value) else {
                    return;
                };
                self.enums
                    .note_use(id, self.tags(whole), UseKind::Retag(tag), place.span);
                Some((whole, TagSet::only(tag)))
            }
            _ if self.enums.of(&place.ty).is_none() => None,
            (_, ExprKind::Zero) => Some((place, TagSet::only(0))),
            (_, ExprKind::Read(source)) => Some((place, self.tags(source))),
            (_, ExprKind::Aggregate(parts)) => constant_value(self.program, &parts[TAG_FIELD])
                .map(|tag| (place, TagSet::only(tag))),
            _ => None,
        };
        self.forget_for_store(place);
        if let (Some(known), Some((whole, tags))) = (&mut self.known, stored)
            && !self.aliasing.store_moves(place, whole)
        {
            known.set(whole, tags);
        }
    }

    /// `receiver` is the call that this is an argument of, if it is a pointer.
    fn expression(&mut self, value: &'a Expr, receiver: Option<&'a Expr>) {
        match &value.kind {
            ExprKind::Logical(..) => {
                let if_false = self.test(value);
                return self.arrive(if_false);
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                let if_false = self.test(condition);
                self.expression(then, None);
                let after_then = std::mem::replace(&mut self.known, if_false);
                self.expression(otherwise, None);
                return self.arrive(after_then);
            }
            _ => {}
        }
        // The operands may be evaluated in any order.
        value.children(&mut |child| self.forget_for_calls(child));
        let inner = match value.kind {
            ExprKind::Call(..) | ExprKind::Memory(..) => Some(value),
            ExprKind::Cast(_) | ExprKind::Offset(..) => receiver,
            _ => None,
        };
        value.children(&mut |child| self.expression(child, inner));
        match &value.kind {
            ExprKind::Read(place) => self.access(place),
            ExprKind::AddressOf(place) => {
                self.access(place);
                self.lend(place, receiver);
            }
            _ => self.forget_for_call(value),
        }
    }

    fn access(&mut self, place: &Place) {
        for part in ancestors(place) {
            if let Some((id, whole, payload @ 1..)) = self.enums.field(part) {
                self.enums
                    .note_use(id, self.tags(whole), UseKind::Payload(payload), part.span);
            }
        }
    }

    /// A pointer into a payload has to be gone before the tag can change.
    fn lend(&mut self, place: &Place, receiver: Option<&Expr>) {
        let call = receiver.and_then(|it| self.callees.call(self.program, self.enums, it));
        let (user, size, copies_pointers) = match receiver.map(|it| &it.kind) {
            Some(ExprKind::Memory(op, arguments)) => {
                let size = arguments
                    .get(2)
                    .and_then(|it| constant_value(self.program, it));
                let mut pointees = arguments
                    .iter()
                    .filter_map(|it| it.without_void_casts().ty.pointee());
                let has_pointers = pointees.any(|it| self.program.holds_pointer(it));
                (None, size, *op == MemoryOp::Copy && has_pointers)
            }
            Some(&ExprKind::Call(callee, _)) => (Some(callee), None, false),
            _ => (Some(self.function), None, false),
        };
        let span = place.span;
        for part in ancestors(place) {
            let Some((id, _, field)) = self.enums.field(part) else {
                continue;
            };
            let during = call.as_ref().unwrap_or(&self.own);
            if field == TAG_FIELD {
                self.enums
                    .misuse(id, span, "the address of its tag is taken");
            } else if copies_pointers || during.retags.contains(&id) {
                self.enums.misuse(id, span, OUTLIVES);
            } else if size.is_some_and(|size| size > self.program.size_of(&part.ty).into()) {
                self.enums
                    .misuse(id, span, "more bytes are used than its payload has");
            } else if let Some(user) = user {
                self.pointers.push(PayloadPointer { id, user, span });
            }
        }
    }

    fn forget(&mut self, is_stale: &dyn Fn(&Aliasing, &Place, RecordId) -> bool) {
        if let Some(known) = &mut self.known {
            known.0.retain(|(place, _)| {
                (self.enums.of(&place.ty)).is_some_and(|id| !is_stale(&self.aliasing, place, id))
            });
        }
    }

    fn forget_for_store(&mut self, stored: &Place) {
        let retagged = retagged(self.program, self.enums, stored);
        self.forget(&|aliasing, place, id| {
            retagged.contains(&id) && aliasing.may_overlap(stored, place)
                || aliasing.store_moves(stored, place)
        });
    }

    fn forget_for_call(&mut self, value: &Expr) {
        if let Some(call) = self.callees.call(self.program, self.enums, value) {
            self.forget(&|aliasing, place, id| {
                call.retags.contains(&id) && !aliasing.is_private(place)
                    || aliasing.call_moves(&call, place)
            });
        }
    }

    fn forget_for_calls(&mut self, value: &Expr) {
        if self.known.as_ref().is_some_and(|known| !known.0.is_empty()) {
            value.walk(&mut |inner| self.forget_for_call(inner));
        }
    }
}
