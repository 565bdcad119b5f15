//! Refuses the calls that a function supplied in Rust cannot take.

use std::collections::BTreeSet;

use super::{Form, Plan, Value, Variant};
use crate::analysis::FieldId;
use crate::diagnostic::Diagnostic;
use crate::minic::*;
use crate::source::Span;

/// Whether two of a variant's pointer operands may point into the same memory.
pub fn may_overlap(one: Option<&Value>, other: Option<&Value>) -> bool {
    match (one, other) {
        (Some(Value::InHeap), Some(Value::InHeap)) => true,
        (Some(Value::At(one)), Some(Value::At(other))) => {
            one.location.object() == other.location.object()
        }
        _ => false,
    }
}

pub fn check_supplied(plan: &Plan) -> Vec<Diagnostic> {
    let is_supplied = |it: &External| matches!(it.kind, ExternalKind::Supplied(_));
    if !plan.program.externals.operations.iter().any(is_supplied) {
        return Vec::new();
    }
    let mut pending = Vec::new();
    for entry in &plan.entries {
        pending.extend(entry.variants().map(|it| (it, None)));
    }
    for entrance in &plan.entrances {
        for id in entrance.variants() {
            pending.push((id, None));
        }
    }
    let (mut seen, mut errors) = (BTreeSet::new(), Vec::new());
    while let Some((id, called_at)) = pending.pop() {
        let variant = plan.variant(id);
        let function = plan.program.function(variant.key.function);
        let is_new = seen.insert(id);
        if !is_new && function.item.crossing.is_none() {
            continue;
        }
        walk_expressions(&function.body, &mut |expr| {
            if let Some(call) = variant.facts.calls.get(expr).filter(|_| is_new) {
                pending.push((call.variant, Some(expr.span)));
            } else if let ExprKind::Memory(MemoryOp::External(index), operands) = &expr.kind
                && let external = &plan.program.externals.operations[*index]
                && is_supplied(external)
            {
                let span = called_at.unwrap_or(function.item.span);
                errors.extend(check_call(plan, variant, external, operands, span));
            }
        });
    }
    errors
}

fn check_call(
    plan: &Plan,
    variant: &Variant,
    external: &External,
    operands: &[Expr],
    span: Span,
) -> Option<Diagnostic> {
    let name = &plan.program.function(variant.key.function).item.name;
    let value = |index: usize| variant.facts.values.get(&operands[index]);
    let pointers =
        || (0..operands.len()).filter_map(|index| Some((index, external.access(index)?)));
    for (index, access) in pointers() {
        let this = &external.arguments[index].name;
        for owned in &access.owned {
            let field = FieldId::from(*owned);
            if !matches!(plan.forms.field(field), Form::Owner(_))
                || value(index) == Some(&Value::InHeap)
            {
                let field = &field.of(plan.program).name;
                let message = format!(
                    "`{name}` is supplied in Rust, but `{this}->{field}` has no single owner and so cannot be a `Box`"
                );
                return Some(
                    Diagnostic::error(message, "supply a function that calls it instead").at(span),
                );
            }
        }
        let clashes = |&(other, it): &(usize, &Access)| {
            other != index
                && (it.written || !it.may_copy)
                && may_overlap(value(index), value(other))
        };
        if let Some((other, other_access)) = pointers().find(clashes).filter(|_| access.written) {
            let other = &external.arguments[other].name;
            let help = match other_access.written {
                true => "supply a function that calls it instead, or say which of the two is only read with `mutable = false`".into(),
                false => format!(
                    "if `{name}` gives the same result for a copy of `{other}`, add to its table in Scylla.toml: pointers.{other} = {{ copy = true }}"
                ),
            };
            let message = format!(
                "`{name}` is supplied in Rust and writes `{this}`, which may overlap `{other}` here"
            );
            return Some(Diagnostic::error(message, help).at(span));
        }
    }
    None
}
