//! Calls of code that is not translated. Whatever cannot be handed over as it is is demoted:
//! such memory has C's layout and never moves, and a supplied function gets a copy of it.

use super::demoter::Demoter;
use super::layout::{Measure, measure};
use crate::minic::{Access, External, ExternalKind, Program, Type};
use crate::plan::{Reason, Target, Value};

/// A pointer with a single root that untranslated code is given.
pub struct Operand<'e> {
    pub ty: &'e Type,
    pub access: &'e Access,
    pub target: Target,
}

/// Gives the operands that are handed over as they are.
pub fn check<'o, 'e>(
    demoter: &mut Demoter,
    external: &External,
    operands: &'o [Operand<'e>],
) -> Vec<&'o Operand<'e>> {
    let measured: Vec<_> = operands.iter().filter(|it| it.access.measured).collect();
    for (index, first) in measured.iter().enumerate() {
        for second in &measured[..index] {
            let sides = [first, second].map(|it| Value::At(it.target.clone()));
            measure(demoter, &sides, Measure::Order);
        }
    }
    let mut fit = Vec::new();
    for (index, operand) in operands.iter().enumerate() {
        let location = &operand.target.location;
        let is_shared = (operands.iter().enumerate())
            .any(|(other, it)| other != index && it.target.location.overlaps(location.run()));
        match obstacle(demoter.premises.program, &external.kind, operand, is_shared) {
            Some(reason) => demoter.demote_memory(location, reason),
            None => fit.push(operand),
        }
    }
    fit
}

fn obstacle(
    program: &Program,
    kind: &ExternalKind,
    operand: &Operand,
    is_shared: bool,
) -> Option<Reason> {
    let Operand { ty, access, target } = operand;
    let (location, element) = (&target.location, target.location.innermost());
    let is_numbers = element.ty().is_number();
    match kind {
        ExternalKind::Lend(_) => Some(Reason::LentByC),
        ExternalKind::Callback { .. } => Some(Reason::GivenToCallback),
        ExternalKind::Opaque(..) if access.kept => Some(Reason::KeptByC),
        ExternalKind::Opaque(..) if !is_numbers || access.aligned => Some(Reason::NeedsLayoutOfC),
        ExternalKind::Opaque(..) if access.alignment > program.size_of(element.ty()) => {
            Some(Reason::NeedsAlignmentOfC)
        }
        ExternalKind::Opaque(..) => (is_shared && (target.absent || location.run().levels() > 0))
            .then_some(Reason::AliasedInC),
        ExternalKind::Supplied(_) => {
            let pointee = ty.pointee();
            let is_bytes = matches!(pointee, Some(&Type::Void | &Type::U8)) && is_numbers;
            let is_plain = pointee == Some(location.ty()) || is_bytes;
            (!is_plain || access.may_copy && target.may_be_null())
                .then_some(Reason::CopiedForSupplied)
        }
    }
}
