//! Builds an enum's variants, and turns a test of its tag into a `match` that binds the payload.

use super::body::Body;
use super::enums::variant_with;
use super::*;
use crate::minic::{ExprKind, StmtKind, TAG_FIELD, Type};
use crate::plan::{Loan, Location, Site, Step};

/// A larger payload is bound by reference.
const LARGEST_COPIED_PAYLOAD: u64 = 32;

/// A payload that a pattern around the current code has given a name.
pub struct Bound {
    pub payload: Location,
    pub place: Expr,
    pub is_used: bool,
}

/// Branches on the tag of one enum.
struct Selection<'a> {
    subject: &'a c::Place,
    cases: Vec<(Vec<i128>, &'a c::Block)>,
    otherwise: &'a c::Block,
}

#[derive(Clone, Copy, PartialEq)]
enum Binding {
    Copied,
    Borrowed,
}

impl<'a> Body<'_, 'a> {
    pub fn enum_value(&mut self, value: &'a c::Expr) -> Option<Expr> {
        let (record, parts, tag) = self.generator.enum_parts(value)?;
        let payload = |this: &mut Self, index: usize| {
            let form = this.plan.forms.field(FieldId { record, index });
            this.value_in(&parts[index], &form)
        };
        if let Some(tag) = tag {
            let (name, index) = self.generator.variant_tagged(record, tag);
            return Some(variant_with(name, index.map(|index| payload(self, index))));
        }
        // Refining can roll statements that differ in their constants into a loop.
        let tag = self.value(&parts[TAG_FIELD]);
        let payloads: Vec<_> = (self.program.record(record).variants().iter())
            .map(|it| {
                it.payload
                    .map(|index| self.self_contained(|this| payload(this, index)))
            })
            .collect();
        Some(self.generator.by_tag(record, tag, payloads))
    }

    /// The Rust place for a field, given that of its struct or enum.
    pub fn member(&mut self, base: Expr, location: &Location, id: FieldId, mutable: bool) -> Expr {
        if let Some(bound) = self.bound.iter_mut().rfind(|it| it.payload == *location) {
            bound.is_used = true;
            return bound.place.clone();
        }
        if id.index != TAG_FIELD && self.program.record(id.record).is_enum() {
            self.generator.accessed_payloads.insert((id, mutable));
        }
        self.generator.member(base, id, mutable)
    }

    /// A `match` or `if let`, if `stmt` branches on the tag of an enum that is a Rust value.
    pub fn enum_match(&mut self, stmt: &'a c::Stmt) -> Option<Expr> {
        let selection = self.selection(stmt)?;
        let subject = self.subject(selection.subject)?;
        let Type::Record(record) = *subject.ty() else {
            return None;
        };
        let blocks = selection.cases.iter().map(|(_, body)| *body);
        let blocks: Vec<_> = blocks.chain([selection.otherwise]).collect();
        let binding = self.binding(subject, &blocks);
        let position = self.position(selection.subject);
        let mut value = self.place(position, false);
        if binding == Binding::Borrowed {
            value = self.lend(value, false);
        }
        let (mut remaining, mut arms) = (self.generator.variants_of(record), Vec::new());
        for (tags, body) in selection.cases {
            let variants: Vec<_> = remaining
                .extract_if(.., |(_, it)| tags.contains(&it.tag))
                .collect();
            if !variants.is_empty() {
                arms.push(self.enum_arm(subject, variants, body, binding));
            }
        }
        let is_single = matches!(&arms[..], [Arm { patterns, .. }] if patterns.len() == 1);
        match remaining.len() {
            0 => {}
            1 if !selection.otherwise.is_empty() => {
                arms.push(self.enum_arm(subject, remaining, selection.otherwise, binding));
            }
            _ if is_single => {
                let Arm { mut patterns, body } = arms.pop()?;
                let test = Expr::Let(Box::new(patterns.pop()?), Box::new(value));
                return Some(Expr::If(
                    Box::new(test),
                    body,
                    Some(self.block(selection.otherwise)),
                ));
            }
            _ => arms.push(Arm {
                patterns: Vec::new(),
                body: self.block(selection.otherwise),
            }),
        }
        Some(Expr::Match(Box::new(value), arms))
    }

    fn subject(&self, place: &c::Place) -> Option<&'a Location> {
        self.program.as_enum(&place.ty)?;
        match self.site(place)? {
            Site::At(target) => Some(&target.location),
            _ => None,
        }
    }

    fn selection(&self, stmt: &'a c::Stmt) -> Option<Selection<'a>> {
        match &stmt.kind {
            StmtKind::Match {
                value,
                arms,
                default,
            } => {
                let (mut subject, mut cases) = (None, Vec::new());
                for arm in arms {
                    let mut tags = Vec::new();
                    for case in &arm.cases {
                        let tag = self.constant(&case.low).filter(|_| case.high.is_none())?;
                        subject = Some(self.program.tag_tested(value, tag)?);
                        tags.push(tag);
                    }
                    cases.push((tags, &arm.body));
                }
                Some(Selection {
                    subject: subject?,
                    cases,
                    otherwise: default,
                })
            }
            StmtKind::If(condition, then, otherwise) => {
                let (subject, tags) = self.tags_tested(condition)?;
                self.subject(subject)?;
                let mut selection = Selection {
                    subject,
                    cases: vec![(tags, then)],
                    otherwise,
                };
                if let [next] = &otherwise[..]
                    && let Some(rest) = self.selection(next)
                    && c::same_place(subject, rest.subject)
                {
                    selection.cases.extend(rest.cases);
                    selection.otherwise = rest.otherwise;
                }
                Some(selection)
            }
            _ => None,
        }
    }

    /// The enum and the tags for which `condition` holds.
    fn tags_tested(&self, condition: &'a c::Expr) -> Option<(&'a c::Place, Vec<i128>)> {
        match &condition.kind {
            _ if condition.contains_call()
                || self.variant.facts.outcomes.get(condition).is_some() =>
            {
                None
            }
            ExprKind::Compare(c::CompareOp::Equal, value, tag) => {
                let tag = self.constant(tag)?;
                Some((self.program.tag_tested(value, tag)?, vec![tag]))
            }
            ExprKind::Logical(c::LogicalOp::Or, left, right) => {
                let (subject, first) = self.tags_tested(left)?;
                let (other, second) = self.tags_tested(right)?;
                c::same_place(subject, other).then(|| (subject, [first, second].concat()))
            }
            _ => None,
        }
    }

    fn enum_arm(
        &mut self,
        subject: &Location,
        variants: Vec<(String, &c::EnumVariant)>,
        body: &'a c::Block,
        binding: Binding,
    ) -> Arm {
        let (mut bound, outer) = (None, self.bound.len());
        if let ([(_, variant)], &Type::Record(record)) = (&variants[..], subject.ty())
            && let Some(index) = variant.payload
            && self.stays(subject, body)
        {
            let id = FieldId { record, index };
            let payload = subject.field(id, self.program);
            let ty = self.generator.field_ty(id);
            let name = self.generator.names.field(id).to_lowercase();
            let (ty, as_place): (_, fn(Expr) -> Expr) = match binding {
                Binding::Copied => (ty, |variable| variable),
                Binding::Borrowed => (reference(ty, false), deref),
            };
            let variable = *bound.insert(self.variable(&name, ty, Start::Unset));
            let place = as_place(Expr::Variable(variable));
            self.bound.push(Bound {
                payload,
                place,
                is_used: false,
            });
        }
        let body = self.block(body);
        let is_used = self.bound.drain(outer..).any(|it| it.is_used);
        let payload = bound
            .filter(|_| is_used)
            .map_or(Expr::Wildcard, Expr::Binding);
        let pattern = |(name, variant): (_, &c::EnumVariant)| {
            variant_with(name, variant.payload.map(|_| payload.clone()))
        };
        Arm {
            patterns: variants.into_iter().map(pattern).collect(),
            body,
        }
    }

    /// A copy would have another address.
    fn binding(&self, subject: &Location, blocks: &[&c::Block]) -> Binding {
        let mut is_addressed = false;
        for block in blocks {
            c::walk_expressions(block, &mut |value| {
                let mut targets = self.planned(value).targets();
                is_addressed |=
                    targets.any(|it| it.location != *subject && it.location.is_within(subject));
            });
        }
        let is_cheap = self.generator.is_copy(subject.ty(), &plan::Form::Offset)
            && self.size_of(subject.ty()) <= LARGEST_COPIED_PAYLOAD;
        let can_bind = blocks.iter().any(|block| self.stays(subject, block));
        match can_bind && (is_addressed || !is_cheap) {
            true => Binding::Borrowed,
            false => Binding::Copied,
        }
    }

    /// Whether `subject` is one object, in a variable that `block` neither changes nor moves.
    fn stays(&self, subject: &Location, block: &c::Block) -> bool {
        let top = subject.top();
        let is_boxed = self.variant.key.is_home(top.object())
            || subject.ancestors().any(|it| it.step() == Step::Owned)
            || self.plan.forms.has_owners(self.program, top.ty());
        let mut stays = subject.levels() == 0 && !is_boxed;
        c::walk_statements(block, &mut |stmt| {
            if let StmtKind::Assign(place, _) = &stmt.kind {
                stays &= !self
                    .site(place)
                    .is_some_and(|site| may_be_within(site, top));
            }
        });
        c::walk_expressions(block, &mut |value| stays &= !self.writes(value, top));
        stays
    }

    fn writes(&self, value: &c::Expr, memory: &Location) -> bool {
        let points_in = |pointer: &c::Expr| self.planned(pointer).points_into(memory);
        match (&value.kind, self.variant.facts.calls.get(value)) {
            (ExprKind::Call(_, operands), Some(call)) => {
                let written = &self.plan.variant(call.variant).summary.written;
                written.iter().any(|&root| match &call.loans[root] {
                    Loan::Whole(lent) | Loan::Given(lent) => lent.is_within(memory),
                    Loan::One(at) | Loan::Alone(at) | Loan::Rest(at) => points_in(&operands[*at]),
                })
            }
            (ExprKind::Memory(c::MemoryOp::Copy | c::MemoryOp::Fill, operands), _) => {
                points_in(operands[0].without_void_casts())
            }
            (ExprKind::Memory(c::MemoryOp::External(_), operands), _) => {
                operands.iter().any(points_in)
            }
            _ => false,
        }
    }
}

fn may_be_within(site: &Site, memory: &Location) -> bool {
    match site {
        Site::At(target) => target.location.is_within(memory),
        Site::Either(cases) => cases.values().any(|it| may_be_within(it, memory)),
        Site::Variable(_) | Site::Counted | Site::Nowhere => false,
    }
}
