//! Which pointers may come to be compared with null, by a backward flow over what holds them.

use std::collections::{BTreeMap, BTreeSet};

use crate::minic::*;

/// Where a pointer is kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Holder {
    Local(FunctionId, LocalId),
    Global(GlobalId),
    Field(RecordId, usize),
    Result(FunctionId),
    /// Behind any pointer.
    Memory,
}

pub fn holder(function: FunctionId, place: &Place) -> Holder {
    match &place.kind {
        &PlaceKind::Local(local) => Holder::Local(function, local),
        &PlaceKind::Global(global) => Holder::Global(global),
        PlaceKind::Field(base, index) => match base.ty {
            Type::Record(record) => Holder::Field(record, *index),
            _ => Holder::Memory,
        },
        _ => Holder::Memory,
    }
}

fn source(function: FunctionId, value: &Expr) -> Option<Holder> {
    match &value.kind {
        _ if !value.ty.is_pointer() => None,
        ExprKind::Cast(operand) => source(function, operand),
        ExprKind::Read(place) => Some(holder(function, place)),
        &ExprKind::Call(callee, _) => Some(Holder::Result(callee)),
        _ => None,
    }
}

/// The pointer that a condition compares with null, also as an integer.
pub fn null_test(condition: &Expr) -> Option<&Expr> {
    let ExprKind::Compare(CompareOp::Equal | CompareOp::NotEqual, left, right) = &condition.kind
    else {
        return None;
    };
    let mut left = &**left;
    while let (ExprKind::Cast(inner) | ExprKind::Address(inner), false) =
        (&left.kind, left.ty.is_pointer())
    {
        left = inner;
    }
    (left.ty.is_pointer() && build::is_zero(right)).then_some(left)
}

/// A caller outside the library may test any result that can be null in some other way.
pub fn tested_holders(program: &Program) -> BTreeSet<Holder> {
    let mut sources: BTreeMap<Holder, Vec<Holder>> = BTreeMap::new();
    let mut flows = |to, from: Option<Holder>| sources.entry(to).or_default().extend(from);
    let mut pending = Vec::new();
    for id in program.function_ids() {
        let Function { item, body, .. } = program.function(id);
        pending.extend(item.crossing.map(|_| Holder::Result(id)));
        walk_statements(body, &mut |stmt| match &stmt.kind {
            StmtKind::Assign(place, value) => flows(holder(id, place), source(id, value)),
            StmtKind::Return(Some(value)) => {
                let is_optional = item.public && value.kind == ExprKind::Zero;
                pending.extend(is_optional.then_some(Holder::Result(id)));
                flows(Holder::Result(id), source(id, value))
            }
            _ => {}
        });
        walk_expressions(body, &mut |value| match (&value.kind, &value.ty) {
            _ if let Some(pointer) = null_test(value) => pending.extend(source(id, pointer)),
            (ExprKind::Call(callee, arguments), _) => {
                for (position, argument) in (0..).zip(arguments) {
                    let parameter = Holder::Local(*callee, LocalId(position));
                    flows(parameter, source(id, argument));
                }
            }
            (ExprKind::Aggregate(parts), ty) => {
                for (index, part) in parts.iter().enumerate() {
                    let to = match *ty {
                        Type::Record(record) => Holder::Field(record, index),
                        _ => Holder::Memory,
                    };
                    flows(to, source(id, part));
                }
            }
            (ExprKind::AddressOf(place), _) if place.ty.is_pointer() => {
                flows(Holder::Memory, Some(holder(id, place)));
                flows(holder(id, place), Some(Holder::Memory));
            }
            _ => {}
        });
    }
    let mut tested = BTreeSet::new();
    while let Some(holder) = pending.pop() {
        if tested.insert(holder) {
            pending.extend(sources.remove(&holder).unwrap_or_default());
        }
    }
    tested
}
