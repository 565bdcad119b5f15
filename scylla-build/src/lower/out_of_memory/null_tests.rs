//! Which pointers may come to be compared with null, by a backward flow from each test.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::value_flow::{FlowGraph, Slot};
use crate::minic::*;

fn source(function: FunctionId, value: &Expr) -> Option<Slot> {
    match &value.kind {
        _ if !value.ty.is_pointer() => None,
        ExprKind::Cast(operand) => source(function, operand),
        ExprKind::Read(place) => Some(Slot::of(function, place)),
        &ExprKind::Call(callee, _) => Some(Slot::Result(callee)),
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

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Node {
    Test,
    Slot(Slot),
}

pub struct Tested(BTreeMap<Node, BTreeSet<usize>>);

impl Tested {
    pub fn contains(&self, function: FunctionId, place: &Place) -> bool {
        self.0.contains_key(&Node::Slot(Slot::of(function, place)))
    }

    /// A caller outside the library may test any result that can be null in some other way.
    pub fn of(program: &Program) -> Tested {
        let mut graph = FlowGraph::new();
        let mut takes = |to: Node, from: Option<Slot>| {
            if let Some(from) = from {
                graph.add_edge(to, Node::Slot(from));
            }
        };
        for id in program.function_ids() {
            let Function { item, body, .. } = program.function(id);
            takes(Node::Test, item.crossing.map(|_| Slot::Result(id)));
            walk_statements(body, &mut |stmt| match &stmt.kind {
                StmtKind::Assign(place, value) => {
                    takes(Node::Slot(Slot::of(id, place)), source(id, value))
                }
                StmtKind::Return(Some(value)) => {
                    let is_optional = item.public && value.kind == ExprKind::Zero;
                    takes(Node::Test, is_optional.then_some(Slot::Result(id)));
                    takes(Node::Slot(Slot::Result(id)), source(id, value))
                }
                _ => {}
            });
            walk_expressions(body, &mut |value| match (&value.kind, &value.ty) {
                _ if let Some(pointer) = null_test(value) => takes(Node::Test, source(id, pointer)),
                (ExprKind::Call(callee, arguments), _) => {
                    for (position, argument) in (0..).zip(arguments) {
                        let parameter = Slot::Local(*callee, LocalId(position));
                        takes(Node::Slot(parameter), source(id, argument));
                    }
                }
                (ExprKind::Aggregate(parts), ty) => {
                    for (index, part) in parts.iter().enumerate() {
                        let to = match *ty {
                            Type::Record(record) => Slot::Field(record, index),
                            _ => Slot::Memory,
                        };
                        takes(Node::Slot(to), source(id, part));
                    }
                }
                (ExprKind::AddressOf(place), _) if place.ty.is_pointer() => {
                    let slot = Slot::of(id, place);
                    takes(Node::Slot(Slot::Memory), Some(slot));
                    takes(Node::Slot(slot), Some(Slot::Memory));
                }
                _ => {}
            });
        }
        Tested(graph.reached_from(&[Node::Test]))
    }
}
