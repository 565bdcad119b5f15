//! A `calloc` whose size overflows gives null. Where the C never tests for that, it panics instead,
//! so that the pointer need not be optional.

use std::collections::{BTreeMap, BTreeSet};

use super::body::Builder;
use super::build::*;

use crate::minic::*;

const TOO_LARGE: &str = "`calloc` was asked for too much memory";

impl Builder<'_, '_> {
    /// The size of an allocation, after a statement that panics if no object can be so large.
    pub fn checked_product(&mut self, count: Expr, bytes: Expr) -> Expr {
        let span = count.span;
        let (count, bytes) = (self.without_calls(count), self.without_calls(bytes));
        let largest = IntType::Usize.wrap(-1, self.machine());
        let bound = |value: &Expr| match (self.known_value(value), &value.kind) {
            (Some(known), _) => known,
            (None, ExprKind::Cast(operand)) => match operand.ty {
                Type::Int(int) if !int.is_signed() && int != IntType::U128 => {
                    int.wrap(-1, self.machine())
                }
                _ => largest,
            },
            _ => largest,
        };
        if bound(&count).saturating_mul(bound(&bytes)) > largest {
            let operands = vec![count.clone(), bytes.clone()];
            let product = method("saturating_mul", operands, Type::USIZE);
            let limit = hexadecimal(largest / 2, Type::USIZE, span);
            let is_too_large = compare(CompareOp::Greater, product, limit);
            self.out
                .push(if_then(is_too_large, vec![panic(TOO_LARGE, span)], span));
        }
        binary(MULTIPLY, count, bytes)
    }
}

/// Where a pointer is kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Holder {
    Local(FunctionId, LocalId),
    Global(GlobalId),
    Field(RecordId, usize),
    Result(FunctionId),
    /// Behind any pointer.
    Memory,
}

fn holder(function: FunctionId, place: &Place) -> Holder {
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

/// The holders whose pointers may come to be compared with null.
fn tested_holders(program: &Program) -> BTreeSet<Holder> {
    let mut sources: BTreeMap<Holder, Vec<Holder>> = BTreeMap::new();
    let mut flows = |to, from: Option<Holder>| sources.entry(to).or_default().extend(from);
    let mut pending = Vec::new();
    for id in program.function_ids() {
        let body = &program.function(id).body;
        walk_statements(body, &mut |stmt| match &stmt.kind {
            StmtKind::Assign(place, value) => flows(holder(id, place), source(id, value)),
            StmtKind::Return(Some(value)) => flows(Holder::Result(id), source(id, value)),
            _ => {}
        });
        walk_expressions(body, &mut |value| match (&value.kind, &value.ty) {
            (ExprKind::Compare(_, left, right), _) if right.kind == ExprKind::Zero => {
                pending.extend(source(id, left))
            }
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

/// Turns the panic of `checked_product` into null wherever the C may test for it.
pub fn give_null_where_tested(program: &mut Program) {
    let tested = tested_holders(program);
    for (id, function) in (0..).map(FunctionId).zip(&mut program.functions) {
        give_null(&mut function.body, &|place| {
            tested.contains(&holder(id, place))
        });
    }
}

fn give_null(block: &mut Block, is_tested: &dyn Fn(&Place) -> bool) {
    for mut stmt in std::mem::take(block) {
        stmt.blocks_mut(&mut |inner| give_null(inner, is_tested));
        if let StmtKind::Assign(place, value) = &stmt.kind
            && matches!(
                value.without_casts().kind,
                ExprKind::Memory(MemoryOp::Allocate, _)
            )
            && let Some(StmtKind::If(_, fail, otherwise)) = block.last_mut().map(|it| &mut it.kind)
            && matches!(&fail[..], [only] if *only == panic(TOO_LARGE, only.span))
            && is_tested(place)
        {
            fail[0].kind = StmtKind::Assign(place.clone(), Expr::zero(place.ty.clone(), stmt.span));
            otherwise.push(stmt);
        } else {
            block.push(stmt);
        }
    }
}
