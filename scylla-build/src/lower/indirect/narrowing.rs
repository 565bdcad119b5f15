//! Finds which tags can reach each call, by a control-flow analysis (0-CFA) over `value_flow`.
//!
//! A call still checks its tag, so what this misses can only make it panic.

use std::collections::BTreeSet;

use super::{Callee, Indirect};
use crate::analysis::value_flow::{FlowGraph, Slot};
use crate::minic::build::*;
use crate::minic::*;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Node {
    Tag(ConstantId),
    Slot(Slot),
    /// What the pending call with this index calls.
    Callee(usize),
    /// What is at this offset in any object whose type is forgotten, in a `void *` or by `memcpy`.
    Untyped(u64),
    /// What the shown expression with this index gives. A union or `memcpy` may make that a function
    /// pointer again, anywhere.
    Shown(usize),
}

impl From<Slot> for Node {
    fn from(slot: Slot) -> Node {
        Node::Slot(slot)
    }
}

struct Copies<'f> {
    indirect: &'f Indirect,
    program: &'f Program,
    function: FunctionId,
    graph: FlowGraph<Node>,
    forgotten: BTreeSet<Type>,
}

pub fn narrow_candidates(program: &Program, indirect: &mut Indirect) {
    let mut copies = Copies {
        indirect,
        program,
        function: FunctionId(0),
        graph: FlowGraph::new(),
        forgotten: BTreeSet::new(),
    };
    for (global, index) in program.globals.iter().zip(0..) {
        copies.copy(&global.value, Slot::Global(GlobalId(index)));
        global.value.walk(&mut |value| copies.expression(value));
    }
    for id in program.function_ids() {
        copies.function = id;
        copies.callbacks();
        let body = &program.function(id).body;
        walk_statements(body, &mut |statement| match &statement.kind {
            StmtKind::Assign(place, value) => copies.copy(value, copies.slot(place)),
            StmtKind::Return(Some(value)) => copies.copy(value, Slot::Result(id)),
            _ => {}
        });
        walk_expressions(body, &mut |value| copies.expression(value));
    }
    for (index, (function, value)) in indirect.shown.iter().enumerate() {
        copies.function = *function;
        copies.copy(value, Node::Shown(index));
    }

    let tags: Vec<_> = indirect
        .targets
        .iter()
        .map(|it| Node::Tag(it.tag))
        .collect();
    let reached = copies.graph.reached_from(&tags);
    // No tag at all suggests that one struct is being read as another.
    let mut shown = BTreeSet::<usize>::new();
    for index in 0..indirect.shown.len() {
        let Some(reaching) = reached.get(&Node::Shown(index)) else {
            return;
        };
        shown.extend(reaching);
    }
    for (index, call) in indirect.pending_calls.iter_mut().enumerate() {
        if let Some(reaching) = reached.get(&Node::Callee(index)) {
            (call.candidates).retain(|it| reaching.contains(it) || shown.contains(it));
        }
    }
}

impl Copies<'_> {
    /// Those that a Rust caller passes to this function.
    fn callbacks(&mut self) {
        let function = self.program.function(self.function);
        for position in 0..function.parameter_count {
            let operation = self.program.externals.callback(function, position);
            let callee = operation.map(Callee::Rust);
            let mut targets = self.indirect.targets.iter();
            if let Some(target) = targets.find(|it| Some(it.callee) == callee) {
                let parameter = Slot::Local(self.function, LocalId(position as u32));
                self.graph.add_edge(Node::Tag(target.tag), parameter.into());
            }
        }
    }

    /// An array is one with its elements.
    fn slot(&self, place: &Place) -> Slot {
        match &place.kind {
            PlaceKind::Index(array, _) => self.slot(array),
            _ => Slot::of(self.function, place),
        }
    }

    fn callees(&self, id: FunctionId) -> Vec<FunctionId> {
        match self.indirect.pending_call(id) {
            Some(pending) => {
                let candidates = self.indirect.pending_calls[pending].candidates.iter();
                candidates
                    .filter_map(|&index| self.indirect.targets[index].id)
                    .collect()
            }
            None => vec![id],
        }
    }

    fn copy(&mut self, value: &Expr, to: impl Into<Node>) {
        let to: Node = to.into();
        if *value.ty.innermost() != TAG {
            return;
        }
        match &value.kind {
            ExprKind::Constant(id) => self.graph.add_edge(Node::Tag(*id), to),
            ExprKind::Read(place) => self.graph.add_edge(self.slot(place).into(), to),
            ExprKind::Call(id, _) => {
                for callee in self.callees(*id) {
                    self.graph.add_edge(Slot::Result(callee).into(), to);
                }
            }
            ExprKind::Conditional(..) | ExprKind::Aggregate(_) => {
                value.children(&mut |part| self.copy(part, to))
            }
            _ => {}
        }
    }

    fn expression(&mut self, value: &Expr) {
        match (&value.kind, &value.ty) {
            (ExprKind::Aggregate(fields), Type::Record(record)) => {
                for (index, field) in fields.iter().enumerate() {
                    self.copy(field, Slot::Field(*record, index));
                }
            }
            (ExprKind::AddressOf(place), _) if *place.ty.innermost() == TAG => {
                self.alias(self.slot(place), Slot::Memory.into())
            }
            (ExprKind::Cast(pointer), Type::Pointer(_))
                if !matches!(pointer.kind, ExprKind::Memory(..)) =>
            {
                match (target(&pointer.ty), target(&value.ty)) {
                    (Type::Void, typed) | (typed, Type::Void) => self.forget_type(typed),
                    // The cast may follow arithmetic on bytes, so offsets say nothing.
                    (from, to) => {
                        self.alias_fields(from);
                        self.alias_fields(to);
                    }
                }
            }
            (ExprKind::Address(pointer), _) => self.forget_type(target(&pointer.ty)),
            (ExprKind::Memory(MemoryOp::Copy, operands), _) if operands[0].ty != operands[1].ty => {
                self.forget_type(target(&operands[0].ty));
                self.forget_type(target(&operands[1].ty));
            }
            (ExprKind::Call(id, arguments), _) => {
                let mut arguments = &arguments[..];
                if let Some(pending) = self.indirect.pending_call(*id) {
                    self.copy(&arguments[0], Node::Callee(pending));
                    arguments = &arguments[1..];
                }
                for callee in self.callees(*id) {
                    for (argument, position) in arguments.iter().zip(0..) {
                        self.copy(argument, Slot::Local(callee, LocalId(position)));
                    }
                }
            }
            _ => {}
        }
    }

    fn alias(&mut self, one: Slot, other: Node) {
        let one = Node::Slot(one);
        self.graph.add_edge(one, other);
        self.graph.add_edge(other, one);
    }

    fn forget_type(&mut self, ty: &Type) {
        if self.forgotten.insert(ty.clone()) {
            self.alias_offsets(ty, Slot::Memory, 0);
        }
    }

    /// Shares each tag in `slot`, which has this type and offset, with others at the same offset.
    /// Says whether there are any.
    fn alias_offsets(&mut self, ty: &Type, slot: Slot, offset: u64) -> bool {
        let mut has_tags = *ty == TAG;
        match ty {
            &TAG => self.alias(slot, Node::Untyped(offset)),
            // Read at another type, it leads to another type too.
            Type::Pointer(_) => self.forget_type(target(ty)),
            Type::Array(element, length) => {
                let stride = self.program.size_of(element);
                has_tags = (0..(*length).max(1))
                    .all(|index| self.alias_offsets(element, slot, offset + index * stride));
            }
            &Type::Record(record) => {
                for (index, field) in self.program.record(record).fields.iter().enumerate() {
                    let is_number = *field.ty.innermost() == TAG && field.visible;
                    has_tags |= !is_number
                        && self.alias_offsets(
                            &field.ty,
                            Slot::Field(record, index),
                            offset + field.offset,
                        );
                }
            }
            _ => {}
        }
        has_tags
    }

    fn alias_fields(&mut self, ty: &Type) {
        if let Type::Record(record) = *ty.innermost() {
            for (index, field) in self.program.record(record).fields.iter().enumerate() {
                if *field.ty.innermost() == TAG && !field.visible {
                    self.alias(Slot::Field(record, index), Slot::Memory.into());
                }
                if field.ty.innermost().pointee().is_some() {
                    self.forget_type(target(field.ty.innermost()));
                }
                self.alias_fields(&field.ty);
            }
        }
    }
}

/// What a pointer leads to, through any further pointers.
fn target(ty: &Type) -> &Type {
    ty.pointee().map_or(ty, target)
}
