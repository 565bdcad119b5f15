//! Recognises the statements that branch on an enum's tag, and decides how to bind its payload.

use super::planned::Planned;
use crate::minic::{self as c, ExprKind, StmtKind};
use crate::plan::{Form, Loan, Location, Site, Step};
use crate::rust::generate::types::Types;

/// A larger payload is bound by reference.
const LARGEST_COPIED_PAYLOAD: u64 = 32;

/// Branches on the tag of one enum.
pub struct Selection<'a> {
    pub subject: &'a c::Place,
    pub cases: Vec<(Vec<i128>, &'a c::Block)>,
    pub otherwise: &'a c::Block,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Binding {
    Copied,
    Borrowed,
}

/// Where the enum is, if it is a Rust value.
pub fn location_of<'a>(planned: &Planned<'a>, place: &c::Place) -> Option<&'a Location> {
    planned.plan.program.as_enum(&place.ty)?;
    match planned.site(place)? {
        Site::At(target) => Some(&target.location),
        _ => None,
    }
}

pub fn selection<'a>(planned: &Planned, stmt: &'a c::Stmt) -> Option<Selection<'a>> {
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
                    let tag = c::constant_value(planned.plan.program, &case.low)
                        .filter(|_| case.high.is_none())?;
                    subject = Some(planned.plan.program.tag_tested(value, tag)?);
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
            let (subject, tags) = tags_tested(planned, condition)?;
            location_of(planned, subject)?;
            let mut found = Selection {
                subject,
                cases: vec![(tags, then)],
                otherwise,
            };
            if let [next] = &otherwise[..]
                && let Some(rest) = selection(planned, next)
                && c::same_place(subject, rest.subject)
            {
                found.cases.extend(rest.cases);
                found.otherwise = rest.otherwise;
            }
            Some(found)
        }
        _ => None,
    }
}

/// The enum and the tags for which `condition` holds.
fn tags_tested<'a>(planned: &Planned, condition: &'a c::Expr) -> Option<(&'a c::Place, Vec<i128>)> {
    match &condition.kind {
        _ if condition.contains_call() || planned.outcome(condition).is_some() => None,
        ExprKind::Compare(c::CompareOp::Equal, value, tag) => {
            let tag = c::constant_value(planned.plan.program, tag)?;
            Some((planned.plan.program.tag_tested(value, tag)?, vec![tag]))
        }
        ExprKind::Logical(c::LogicalOp::Or, left, right) => {
            let (subject, first) = tags_tested(planned, left)?;
            let (other, second) = tags_tested(planned, right)?;
            c::same_place(subject, other).then(|| (subject, [first, second].concat()))
        }
        _ => None,
    }
}

/// A copy would have another address.
pub fn binding(
    types: &Types,
    planned: &Planned,
    subject: &Location,
    blocks: &[&c::Block],
) -> Binding {
    let mut is_addressed = false;
    for block in blocks {
        c::walk_expressions(block, &mut |value| {
            let mut targets = planned.value(value).targets();
            is_addressed |=
                targets.any(|it| it.location != *subject && it.location.is_within(subject));
        });
    }
    let is_cheap = types.is_copy(subject.ty(), &Form::Offset)
        && types.program.size_of(subject.ty()) <= LARGEST_COPIED_PAYLOAD;
    let can_bind = blocks.iter().any(|block| stays(planned, subject, block));
    match can_bind && (is_addressed || !is_cheap) {
        true => Binding::Borrowed,
        false => Binding::Copied,
    }
}

/// Whether `subject` is one object, in a variable that `block` neither changes nor moves.
pub fn stays(planned: &Planned, subject: &Location, block: &c::Block) -> bool {
    let top = subject.top();
    let is_boxed = planned.variant.key.is_home(top.object())
        || subject.ancestors().any(|it| it.step() == Step::Owned)
        || planned
            .plan
            .forms
            .has_owners(planned.plan.program, top.ty());
    let mut stays = subject.levels() == 0 && !is_boxed;
    c::walk_statements(block, &mut |stmt| {
        if let StmtKind::Assign(place, _) = &stmt.kind {
            stays &= !planned
                .site(place)
                .is_some_and(|site| may_be_within(site, top));
        }
    });
    c::walk_expressions(block, &mut |value| stays &= !writes(planned, value, top));
    stays
}

fn writes(planned: &Planned, value: &c::Expr, memory: &Location) -> bool {
    let points_in = |pointer: &c::Expr| planned.value(pointer).points_into(memory);
    match (&value.kind, planned.call(value)) {
        (ExprKind::Call(_, operands), Some(call)) => {
            let written = &planned.plan.variant(call.variant).summary.written;
            written.iter().any(|&root| match &call.loans[root] {
                Loan::Whole(lent) | Loan::Given(lent) => lent.is_within(memory),
                Loan::One(at) | Loan::Alone(at) | Loan::Rest(at) => points_in(&operands[*at]),
            })
        }
        (ExprKind::Memory(c::MemoryOp::Copy | c::MemoryOp::Fill, operands), _) => {
            points_in(operands[0].without_void_casts())
        }
        (ExprKind::Memory(c::MemoryOp::External(_), operands), _) => operands.iter().any(points_in),
        _ => false,
    }
}

fn may_be_within(site: &Site, memory: &Location) -> bool {
    match site {
        Site::At(target) => target.location.is_within(memory),
        Site::Either(cases) => cases.values().any(|it| may_be_within(it, memory)),
        Site::Variable(_) | Site::InHeap | Site::Nowhere => false,
    }
}
