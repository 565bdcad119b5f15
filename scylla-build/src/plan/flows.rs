//! Where the pointers and the closures that a caller passes in are copied to.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::value_flow::{FlowGraph, Slot};
use crate::minic::*;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Node {
    Slot(Slot),
    /// What is passed to the closure of this operation, at this position.
    Argument(usize, usize),
    /// Whatever is converted to a pointer to this struct.
    Converted(RecordId),
    /// Whatever is compared with zero.
    Tested,
    /// Whatever is tested for equality with anything else.
    Equated,
    /// The number that a pointer is made into.
    Address,
    /// The address of a variable or a field that is no array.
    OneObject,
    /// The address of the element of an array that an index picks.
    Element,
    Null,
    /// Any other pointer that is made rather than copied.
    Other,
}

/// The copies of pointers and of tags.
pub struct Flows(Vec<(Node, Node)>);

/// What becomes of the numbers that pointers are made into.
pub struct Addresses {
    pub are_equated: bool,
    pub reach_caller: bool,
}

/// Whether a number of this type has room for any tag or address.
fn is_word(ty: &Type) -> bool {
    matches!(
        ty,
        Type::Int(IntType::Usize | IntType::Isize | IntType::U64 | IntType::I64)
    )
}

pub fn parameter(function: FunctionId, position: usize) -> Node {
    Node::Slot(Slot::Local(function, LocalId(position as u32)))
}

/// An array is one with its elements.
fn slot(function: FunctionId, place: &Place) -> Node {
    match &place.kind {
        PlaceKind::Index(array, _) => slot(function, array),
        _ => Node::Slot(Slot::of(function, place)),
    }
}

fn element_at(index: &Expr) -> Node {
    match index.without_casts().kind {
        ExprKind::Read(_) => Node::Element,
        _ => Node::Other,
    }
}

/// As the integer member of a union does.
fn lies_over_pointer(place: &Place) -> bool {
    matches!(&place.kind, PlaceKind::Deref(pointer)
        if pointer.without_casts().ty.pointee_or_self().innermost().is_pointer())
}

impl Flows {
    pub fn of(program: &Program) -> Flows {
        let mut flows = Flows(Vec::new());
        for id in program.function_ids() {
            let body = &program.function(id).body;
            walk_statements(body, &mut |statement| match &statement.kind {
                StmtKind::Assign(place, value) => flows.copy(id, value, slot(id, place)),
                StmtKind::Return(Some(value)) => {
                    flows.copy(id, value, Node::Slot(Slot::Result(id)))
                }
                _ => {}
            });
            walk_expressions(body, &mut |value| flows.expression(program, id, value));
        }
        flows
    }

    fn copy(&mut self, function: FunctionId, value: &Expr, to: Node) {
        let is_pointer = value.ty.innermost().is_pointer();
        if !is_pointer && !is_word(value.ty.innermost()) {
            return;
        }
        let from = match &value.kind {
            _ if is_pointer && build::is_zero(value.without_casts()) => Node::Null,
            ExprKind::Read(place) if !is_pointer && lies_over_pointer(place) => Node::Address,
            ExprKind::Read(place) => slot(function, place),
            ExprKind::Call(callee, _) => Node::Slot(Slot::Result(*callee)),
            ExprKind::Cast(_) | ExprKind::Conditional(..) | ExprKind::Aggregate(_) => {
                return value.children(&mut |part| self.copy(function, part, to));
            }
            ExprKind::Address(_) => Node::Address,
            // An address that is tagged or rounded is still one.
            ExprKind::Binary(_, number, constant) if build::is_fixed(constant) => {
                return self.copy(function, number, to);
            }
            _ if !is_pointer => return,
            ExprKind::AddressOf(place) => match &place.kind {
                PlaceKind::Index(_, index) => element_at(index),
                _ => Node::OneObject,
            },
            ExprKind::Offset(_, _, count) => element_at(count),
            _ => Node::Other,
        };
        self.0.push((from, to));
    }

    fn expression(&mut self, program: &Program, function: FunctionId, value: &Expr) {
        match (&value.kind, &value.ty) {
            (ExprKind::Aggregate(fields), &Type::Record(record)) => {
                for (index, field) in fields.iter().enumerate() {
                    self.copy(function, field, Node::Slot(Slot::Field(record, index)));
                }
            }
            (ExprKind::AddressOf(place), _) => {
                let (slot, memory) = (slot(function, place), Node::Slot(Slot::Memory));
                let ty = place.ty.innermost();
                if ty.is_pointer() || *ty == Type::USIZE {
                    self.0.extend([(slot, memory), (memory, slot)]);
                }
            }
            (ExprKind::Cast(pointer), Type::Pointer(to)) if let Type::Record(record) = **to => {
                self.copy(function, pointer, Node::Converted(record))
            }
            (ExprKind::Compare(_, left, right), _) if build::is_zero(right) => {
                self.copy(function, left, Node::Tested)
            }
            (ExprKind::Compare(CompareOp::Equal | CompareOp::NotEqual, left, right), _) => {
                self.copy(function, left, Node::Equated);
                self.copy(function, right, Node::Equated);
            }
            (&ExprKind::Call(callee, ref arguments), _) => {
                for (position, argument) in arguments.iter().enumerate() {
                    self.copy(function, argument, parameter(callee, position));
                }
            }
            (&ExprKind::Memory(MemoryOp::External(operation), ref operands), _)
                if program.externals.operations[operation].is_callback() =>
            {
                for (position, operand) in operands[1..].iter().enumerate() {
                    self.copy(function, operand, Node::Argument(operation, position));
                }
            }
            _ => {}
        }
    }

    fn reached(edges: impl Iterator<Item = (Node, Node)>, starts: &[Node]) -> Vec<BTreeSet<Node>> {
        let mut graph = FlowGraph::new();
        edges.for_each(|(from, to)| graph.add_edge(from, to));
        let mut reached = vec![BTreeSet::new(); starts.len()];
        for (node, starts) in graph.reached_from(starts) {
            for start in starts {
                reached[start].insert(node);
            }
        }
        reached
    }

    /// For each of `starts`, all that it may be copied to.
    pub fn destinations(&self, starts: &[Node]) -> Vec<BTreeSet<Node>> {
        Flows::reached(self.0.iter().copied(), starts)
    }

    pub fn of_addresses(&self, program: &Program) -> Addresses {
        let takes_word = |it: &Local| matches!(it.ty.pointee(), Some(it) if is_word(it));
        let mut public = program.functions.iter().filter(|it| it.item.public);
        let has_output = public.any(|it| it.parameters().iter().any(takes_word));
        let reached = &self.destinations(&[Node::Address])[0];
        Addresses {
            are_equated: reached.contains(&Node::Equated),
            reach_caller: reached.iter().any(|node| match *node {
                Node::Slot(Slot::Result(id)) => program.function(id).item.public,
                Node::Slot(Slot::Field(id, _)) => program.record(id).is_shown,
                Node::Slot(Slot::Memory) => has_output,
                _ => matches!(node, Node::Argument(..)),
            }),
        }
    }

    /// For each of `arguments`, where it was before it went only through variables. That may be
    /// a parameter of a public function.
    pub fn origins(&self, program: &Program, arguments: &[Node]) -> BTreeMap<Node, Vec<Node>> {
        let is_variable = |node: &Node| {
            matches!(
                node,
                Node::Argument(..)
                    | Node::Converted(_)
                    | Node::Slot(Slot::Local(..) | Slot::Result(_))
            )
        };
        let is_origin = |node: &Node| match *node {
            Node::Slot(Slot::Local(id, local)) => {
                let function = program.function(id);
                function.item.public && local.index() < function.parameter_count
            }
            _ => !is_variable(node),
        };
        let backwards = self.0.iter().filter(|(_, to)| is_variable(to));
        let reached = Flows::reached(backwards.map(|&(from, to)| (to, from)), arguments);
        let origins = |all: BTreeSet<Node>| all.into_iter().filter(is_origin).collect();
        (arguments
            .iter()
            .copied()
            .zip(reached.into_iter().map(origins)))
        .collect()
    }
}
